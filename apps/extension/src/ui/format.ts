// Figures that are not money.

export const count = (n: number | bigint): string => (typeof n === 'number' ? Math.round(n) : n).toLocaleString('en');

export const plural = (n: number, noun: string): string => `${count(n)} ${noun}${n === 1 ? '' : 's'}`;

export function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  if (seconds < 90 * 60) return `${Math.round(seconds / 60)} min`;
  return seconds < 48 * 3600 ? `${Math.round(seconds / 3600)} hours` : `${Math.round(seconds / 86_400)} days`;
}

/** To two decimals, and never as 0% if it is more. */
export function percent(part: bigint, whole: bigint): string {
  if (whole === 0n || part === 0n) return '0%';
  const hundredths = (part * 20_000n + whole) / (2n * whole);
  return hundredths === 0n ? 'under 0.01%' : `${Number(hundredths) / 100}%`;
}
