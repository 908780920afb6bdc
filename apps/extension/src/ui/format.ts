// Figures that are not money.

export const count = (n: number | bigint): string => (typeof n === 'number' ? Math.round(n) : n).toLocaleString('en');

export const plural = (n: number, noun: string): string => `${count(n)} ${noun}${n === 1 ? '' : 's'}`;

export { duration } from '@gloam/protocol/duration';
