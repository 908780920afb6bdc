import { GloamError } from './errors.ts';
import { wholeNumberIn } from './typed-text.ts';

/** The block at which an imported wallet's history begins, as typed. Nothing means the whole chain. */
export function parseBirthday(typed: string): bigint | undefined {
  if (typed.trim() === '') return undefined;
  const height = wholeNumberIn(typed);
  if (height === undefined)
    throw new GloamError('invalid_argument', 'The first block is a whole number, such as 1250000.');
  return BigInt(height);
}
