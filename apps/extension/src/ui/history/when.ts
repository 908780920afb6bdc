import type { Entry } from '@gloam/protocol/history';

const DATE_AND_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });
const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: 'long' });
const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });

function formatTimeOf({ time, isNoticed }: Entry, format: Intl.DateTimeFormat): string {
  if (!time) return 'Time not known yet';
  const text = format.format(time.time);
  if (isNoticed) return `By ${text}`;
  return time.isEstimate ? `About ${text}` : text;
}

export const dateAndTime = (time: number): string => DATE_AND_TIME.format(time);
export const whenOf = (entry: Entry): string => formatTimeOf(entry, DATE_AND_TIME);
export const timeOfDay = (entry: Entry): string => formatTimeOf(entry, TIME);
export const dayOf = ({ time }: Entry): string => (time ? DAY.format(time.time) : 'Day not known yet');

/** Midnight in the user's time zone, `later` days after `day`. `day` is the value of a date field: YYYY-MM-DD. */
export function startOf(day: string, later = 0): number | undefined {
  const [year, month, date] = day.split('-').map(Number);
  return year && month && date ? new Date(year, month - 1, date + later).getTime() : undefined;
}
