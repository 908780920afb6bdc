// Sanitizes untrusted text, such as memos and asset names, for display. Nothing in the result is invisible, pushes
// other content out of sight, or reorders the text around it.

const MARKER = '\ufffd';

const JOINING_SCRIPTS = ['Arab', 'Syrc', 'Deva', 'Beng', 'Guru', 'Gujr', 'Orya', 'Taml', 'Telu', 'Knda', 'Mlym', 'Sinh']
  .map(script => `\\p{scx=${script}}`)
  .join('');

/**
 * Invisible characters that are legitimate spelling: inside an emoji, or directly after a letter whose shape they
 * change.
 */
const LEGITIMATE = [
  '\\p{RGI_Emoji}',
  '\\p{Extended_Pictographic}[\\ufe0e\\ufe0f]',
  `[[${JOINING_SCRIPTS}]&&[\\p{Letter}\\p{Mark}]][\\u200c\\u200d]`,
  '\\p{sc=Han}[\\ufe00-\\ufe02\\u{e0100}-\\u{e01ef}]',
].join('|');

/** Controls, direction overrides, zero-width and filler characters, the blank braille cell and annotation marks. */
const INVISIBLE = '[[\\p{Control}\\p{Default_Ignorable_Code_Point}\\p{Surrogate}\\u2800\\ufff9-\\ufffc]--\\n]';

const LEGITIMATE_OR_INVISIBLE = new RegExp(`(${LEGITIMATE})|${INVISIBLE}+`, 'gv');

/** No script stacks more than six marks on a letter. Taller stacks draw over the neighbouring lines. */
const TALL_STACK = /(\p{Mark}{6})\p{Mark}+/gu;

/** The blocks that Unicode reserves for right-to-left scripts. */
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

/**
 * Sanitizes text that is shown as its own block, such as a memo. Each run of invisible characters becomes one visible
 * marker, and runs of spaces and of blank lines shrink to one.
 */
export const displayText = (text: string): string =>
  text
    .replace(/\r\n?|[\u0085\u2028\u2029]/g, '\n')
    .replace(/[\t\p{Space_Separator}]+/gu, ' ')
    .replace(LEGITIMATE_OR_INVISIBLE, (_, legitimate?: string) => legitimate ?? MARKER)
    .replace(TALL_STACK, `$1${MARKER}`)
    .replace(/ ?\n ?/g, '\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();

/**
 * Sanitizes text that is shown inside a sentence, such as an asset's name, to one line. Right-to-left text is isolated,
 * or it would move a neighbouring number to its other side.
 */
export function displayName(text: string): string {
  const line = displayText(text).replace(/\n+/g, ' ');
  return RIGHT_TO_LEFT.test(line) ? `\u2068${line}\u2069` : line;
}
