// Text normalization that input fields share.

const isDigit = (code: number): boolean => /\p{Nd}/u.test(String.fromCodePoint(code));

/** Unicode keeps each script's digits in a row, from zero. */
function valueOf(digit: string): string {
  const code = digit.codePointAt(0)!;
  let before = 0;
  while (isDigit(code - before - 1)) before++;
  return String(before % 10);
}

/**
 * Converts any script's digits to 0 to 9. The Arabic decimal and thousands separators are unambiguous, and are
 * converted so that they stay so.
 */
export const plainDigits = (text: string): string =>
  text
    .replace(/\p{Nd}/gu, valueOf)
    .replace(/٫(\d{3})(?!\d)/g, '.$10')
    .replaceAll('٫', '.')
    .replaceAll('٬', "'");

/** Removes a caption that was copied with the text, as in "Address: …". A URL's scheme does not count as one. */
export const withoutCaption = (text: string): string =>
  text.replace(
    /^[\s\p{Default_Ignorable_Code_Point}]*\p{Letter}[\p{Letter}\p{Mark} '’_()-]{0,39}(?:[:：](?!\/)|\t)\s*(?=\S)/u,
    '',
  );

/** Digits alone, or in groups of three with one kind of separator. With no fraction, none is ambiguous. */
const WHOLE = /^#?(\d{1,15}|\d{1,3}([\s,.'’_])\d{3}(\2\d{3}){0,3})$/;

/** Parses a typed whole number, such as a count, a height or an id. Undefined if the text is not one. */
export function wholeNumberIn(typed: string): number | undefined {
  const text = plainDigits(withoutCaption(typed.slice(0, 200)).normalize('NFKC'))
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
    .trim();
  return WHOLE.test(text) ? Number(text.replace(/\D/g, '')) : undefined;
}

/** Normalizes text for comparison, removing case, accents and the variants that different keyboards produce. */
export const fold = (text: string): string =>
  plainDigits(text.normalize('NFKD'))
    .replace(/[\p{Mark}\p{Default_Ignorable_Code_Point}]/gu, '')
    .replace(/[‘’]/g, "'")
    .toLowerCase();
