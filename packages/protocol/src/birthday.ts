import { GloamError } from './errors.ts';

/** Digits alone, or in groups of three with one kind of separator. A height has no fraction, so none is ambiguous. */
const HEIGHT = /^#?(\d{1,15}|\d{1,3}([\s,.'’_])\d{3}(\2\d{3}){0,3})$/;

/** The block at which an imported wallet's history begins, as typed. Nothing means the whole chain. */
export function parseBirthday(typed: string): bigint | undefined {
  const text = typed.normalize('NFKC').trim();
  if (text === '') return undefined;
  if (!HEIGHT.test(text))
    throw new GloamError('invalid_argument', 'The first block is a whole number, such as 1250000.');
  return BigInt(text.replace(/\D/g, ''));
}
