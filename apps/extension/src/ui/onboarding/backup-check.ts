import { splitPhrase } from '@gloam/protocol';

const WORDS_TO_CHECK = 3;

/** One place in each third of the phrase, counted from 0. */
export function placesToCheck(length: number): number[] {
  const span = length / WORDS_TO_CHECK;
  return Array.from({ length: WORDS_TO_CHECK }, (_, i) => i * span + Math.floor(Math.random() * span));
}

/** Throws unless each box has the word for its position. If any box has the whole phrase, the others may be empty. */
export function checkBackup(words: string[], boxes: { place: number; typed: string }[]): void {
  const answers = boxes.map(({ place, typed }) => ({ place, given: splitPhrase(typed) }));
  const whole = answers.find(({ given }) => given.length === words.length)?.given;
  const wrongAt = (place: number): Error =>
    new Error(`That is not word ${place + 1}. Go back to see the phrase again.`);

  const slip = whole?.findIndex((word, place) => word !== words[place]) ?? -1;
  if (slip >= 0) throw wrongAt(slip);
  for (const { place, given } of answers) {
    if (whole && (given.length === 0 || given.join() === whole.join())) continue;
    if (given.length === 0) throw new Error(`Type word ${place + 1} of your phrase.`);
    if (given.length > 1) throw new Error(`The box for word ${place + 1} has ${given.length} words. It takes one.`);
    if (given[0] !== words[place]) throw wrongAt(place);
  }
}
