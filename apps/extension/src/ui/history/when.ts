import type { Entry } from '@gloam/protocol/history/entry';

const FORMAT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export const whenOf = ({ time, isNoticed }: Entry): string =>
  time ? `${isNoticed ? 'By ' : time.isEstimate ? 'About ' : ''}${FORMAT.format(time.time)}` : 'Time not known yet';
