import { GloamError } from '@gloam/protocol';

export const PASSWORD_LENGTH = { min: 8, max: 1024 };

/** Keyboards differ in whether "é" is one code point or two. */
export const canonicalPassword = (typed: string): string => typed.normalize('NFC');

export function checkNewPassword(typed: string): void {
  const { length } = [...canonicalPassword(typed)];
  if (length >= PASSWORD_LENGTH.min && length <= PASSWORD_LENGTH.max) return;
  const limit = length < PASSWORD_LENGTH.min ? `at least ${PASSWORD_LENGTH.min}` : `at most ${PASSWORD_LENGTH.max}`;
  throw new GloamError('invalid_argument', `A password has ${limit} characters. This one has ${length}.`);
}
