import fc from 'fast-check';
import { expect, test } from 'vitest';
import { displayName, displayText } from './display-text.ts';

test.each([
  ['lines', 'Rent for May\n\nThanks,\nme'],
  ['markup', '<img src=x> =1+1 $1'],
  ['joined emoji', '👩🏽‍💻 👨‍👩‍👧‍👦 ❤️‍🔥'],
  ['flags and keycaps', '🇵🇹 🏴󠁧󠁢󠁳󠁣󠁴󠁿 1️⃣ ☺︎'],
  ['Persian with a non-joiner', 'می\u200cخواهم'],
  ['Sinhala with a joiner', 'ශ්\u200dරී'],
  ['Hebrew, Thai and Vietnamese', 'שָׁלוֹם ที่นี่ Vie\u0323\u0302t'],
  ['a variant of a Han character', '葛\u{e0100}城'],
])('keeps %s', (_, text) => {
  expect(displayText(text)).toBe(text);
});

test.each([
  ['a direction override', 'pay \u202e001\u202c UM', 'pay �001� UM'],
  ['a stray isolate', 'a\u2069\u2067b', 'a�b'],
  ['a joiner in a Latin word', 'U\u200dM', 'U�M'],
  ['control characters', 'a\0\x1b[2Kb\x08', 'a�[2Kb�'],
  ['text hidden in tag characters', '🏴\u{e0068}\u{e0069}\u{e007f}', '🏴�'],
  ['bytes hidden in variation selectors', '😀\ufe01\ufe02\u{e0110}', '😀�'],
  ['blank fillers', 'a\u3164\u2800\u115fb', 'a�b'],
  ['half a surrogate pair', 'a\ud83d', 'a�'],
  ['a tall stack of marks', `a${'\u0301'.repeat(99)}`, `a${'\u0301'.repeat(6)}�`],
])('marks %s', (_, text, shown) => {
  expect(displayText(text)).toBe(shown);
});

test('lets no run of blanks push text out of sight', () => {
  expect(displayText(`\n a${' \r\n\u2028'.repeat(50)}b${'\u2003\t'.repeat(50)}c `)).toBe('a\n\nb c');
});

test('puts a name on one line, and isolates one that reads from the right', () => {
  expect(displayName('U\n\nM')).toBe('U M');
  expect(displayName('שקל\u2069')).toBe('\u2068שקל�\u2069');
});

test('leaves no direction control in any text, and changes nothing the second time', () => {
  const awkward = fc.constantFrom(...'\u202a\u202e\u2066\u200f\u061c\u200d\ufe0f\u0301\r\n\t م👩❤');
  const texts = fc.string({ unit: fc.oneof(awkward, fc.string({ unit: 'binary', maxLength: 1 })), maxLength: 40 });
  fc.assert(
    fc.property(texts, text => {
      const shown = displayText(text);
      expect(shown).not.toMatch(/\p{Bidi_Control}|[^\P{Control}\n]/u);
      expect(displayText(shown)).toBe(shown);
    }),
    { numRuns: 1000 },
  );
});
