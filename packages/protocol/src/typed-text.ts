// What every field does to text before it reads it.

const isDigit = (code: number): boolean => /\p{Nd}/u.test(String.fromCodePoint(code));

/** Unicode keeps each script's digits in a row, from zero. */
function valueOf(digit: string): string {
  const code = digit.codePointAt(0)!;
  let before = 0;
  while (isDigit(code - before - 1)) before++;
  return String(before % 10);
}

/** Any script's digits as 0 to 9. The Arabic marks have one meaning each, which they keep. */
export const plainDigits = (text: string): string =>
  text
    .replace(/\p{Nd}/gu, valueOf)
    .replace(/٫(\d{3})(?!\d)/g, '.$10')
    .replaceAll('٫', '.')
    .replaceAll('٬', "'");

/** Without a caption that was copied along, as in "Address: …". A URL's scheme is not one. */
export const withoutCaption = (text: string): string =>
  text.replace(
    /^[\s\p{Default_Ignorable_Code_Point}]*\p{Letter}[\p{Letter}\p{Mark} '’_()-]{0,39}(?:[:：](?!\/)|\t)\s*(?=\S)/u,
    '',
  );

/** Digits alone, or in groups of three with one kind of separator. With no fraction, none is ambiguous. */
const WHOLE = /^#?(\d{1,15}|\d{1,3}([\s,.'’_])\d{3}(\2\d{3}){0,3})$/;

/** A count, a height or a number that names something. Undefined if it is not one. */
export function wholeNumberIn(typed: string): number | undefined {
  const text = plainDigits(withoutCaption(typed.slice(0, 200)).normalize('NFKC'))
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
    .trim();
  return WHOLE.test(text) ? Number(text.replace(/\D/g, '')) : undefined;
}

/** Without case, accents or the forms that keyboards differ in. */
export const fold = (text: string): string =>
  plainDigits(text.normalize('NFKD'))
    .replace(/[\p{Mark}\p{Default_Ignorable_Code_Point}]/gu, '')
    .replace(/[‘’]/g, "'")
    .toLowerCase();
