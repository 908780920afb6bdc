// Figures that are not money.
import { formatWhole } from '@gloam/protocol';

export const count = (n: number | bigint): string => formatWhole(n);

export const plural = (n: number, noun: string): string => `${count(n)} ${noun}${n === 1 ? '' : 's'}`;

export { duration } from '@gloam/protocol';
