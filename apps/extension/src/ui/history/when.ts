import type { Entry } from '@gloam/protocol/history';

const [WHOLE, DAY, TIME] = [
  { dateStyle: 'medium', timeStyle: 'short' },
  { dateStyle: 'long' },
  { timeStyle: 'short' },
].map(style => new Intl.DateTimeFormat(undefined, style as Intl.DateTimeFormatOptions)) as [
  Intl.DateTimeFormat,
  Intl.DateTimeFormat,
  Intl.DateTimeFormat,
];

const told = ({ time, isNoticed }: Entry, format: Intl.DateTimeFormat): string =>
  time ? `${isNoticed ? 'By ' : time.isEstimate ? 'About ' : ''}${format.format(time.time)}` : 'Time not known yet';

export const dateAndTime = (time: number): string => WHOLE.format(time);
export const whenOf = (entry: Entry): string => told(entry, WHOLE);
export const timeOfDay = (entry: Entry): string => told(entry, TIME);
export const dayOf = ({ time }: Entry): string => (time ? DAY.format(time.time) : 'Day not known yet');

/** When a day begins in the user's time zone, or the day `later` days on. `day` is as a date field gives it. */
export function startOf(day: string, later = 0): number | undefined {
  const [year, month, date] = day.split('-').map(Number);
  return year && month && date ? new Date(year, month - 1, date + later).getTime() : undefined;
}
