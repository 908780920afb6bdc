import type { Entry } from '@gloam/protocol/history/entry';

const FORMAT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export const whenOf = ({ time }: Entry): string =>
  time ? `${time.isEstimate ? 'About ' : ''}${FORMAT.format(time.time)}` : 'Time not known yet';
