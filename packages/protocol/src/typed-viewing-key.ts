import { parseViewingKey } from '@gloam/crypto-wasm';
import { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { bech32m } from '@scure/base';
import { GloamError } from './errors.ts';
import { withoutCaption } from './typed-text.ts';

const PREFIX = 'penumbrafullviewingkey';
const START = `${PREFIX}1`;
const LENGTH = 132;
const MAX_TEXT_LENGTH = 1024;

/** Other things that get pasted here. Some are secret, so no error message repeats the text. */
const LOOKALIKES: [RegExp, string][] = [
  [/^(t?penumbra|penumbracompat1)1/, 'an address'],
  [/^penumbraspendkey1/, 'a secret spend key'],
  [/^penumbrawalletid1/, 'a wallet id'],
  [/^(zxviews|uview|uivk)1/, "another chain's key (Zcash)"],
  [/^[xyz]pub/, "another chain's key (Bitcoin)"],
];

const refuse = (message: string): GloamError => new GloamError('invalid_argument', message);

export const formatViewingKey = (inner: Uint8Array): string => bech32m.encode(PREFIX, bech32m.toWords(inner), false);

/** Reads a typed or pasted full viewing key, even in capitals, in quotes, or wrapped over lines. */
export function parseTypedViewingKey(typed: string): FullViewingKey {
  if (typed.length > MAX_TEXT_LENGTH) throw refuse('This is far too long to be a viewing key.');
  if (/\w(…|\.{3})/.test(typed)) throw refuse('This key is shortened with "…". Copy the whole key.');
  const text = withoutCaption(typed)
    .replace(/[\s\p{Default_Ignorable_Code_Point}]/gu, '')
    .toLowerCase()
    // Accept the whole line from pcli's config.toml.
    .replace(/^full_viewing_key=/, '')
    .replace(/^["'`“‘<(]+|["'`”’>).,;]+$/g, '');
  if (!text) throw refuse('Enter a full viewing key.');

  if (!text.startsWith(START)) {
    const isPhrase = (typed.match(/\b[a-z]{3,8}\b/gi)?.length ?? 0) >= 12;
    const other = LOOKALIKES.find(([pattern]) => pattern.test(text))?.[1] ?? (isPhrase && 'a recovery phrase');
    throw refuse(`This is ${other ? `${other}, ` : ''}not a full viewing key. Those start with "${START}".`);
  }
  const invalidAt = text.slice(START.length).search(/[^02-9ac-hj-np-z]/);
  const lengths = `it has ${text.length} characters, and should have ${LENGTH}`;
  if (text.length > LENGTH) throw refuse(`This key is too long: ${lengths}.`);
  if (invalidAt >= 0) throw refuse(`This key has a typo at character ${START.length + invalidAt + 1}.`);
  if (text.length < LENGTH) throw refuse(`This key is cut off: ${lengths}.`);
  const decoded = bech32m.decodeUnsafe(text, false);
  if (!decoded) throw refuse('This key has a typo: its checksum does not match.');
  try {
    const key = new FullViewingKey({ inner: new Uint8Array(bech32m.fromWords(decoded.words)) });
    parseViewingKey(key);
    return key;
  } catch {
    throw refuse('This is spelt like a viewing key, but no wallet has it.');
  }
}
