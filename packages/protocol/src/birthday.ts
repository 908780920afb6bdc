import { GloamError } from './errors.ts';
import { wholeNumberIn } from './typed-text.ts';

/** Parses the height at which an imported wallet's history begins. Empty text gives undefined: scan the whole chain. */
export function parseBirthday(typed: string): bigint | undefined {
  if (typed.trim() === '') return undefined;
  const height = wholeNumberIn(typed);
  if (height === undefined)
    throw new GloamError('invalid_argument', 'The first block is a whole number, such as 1250000.');
  return BigInt(height);
}
