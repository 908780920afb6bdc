import { checkAddress } from '@gloam/crypto-wasm';
import { bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { bech32, bech32m } from '@scure/base';
import { GloamError } from './errors.ts';
import { withoutCaption } from './typed-text.ts';

const MAX_TEXT_LENGTH = 1024;

/** The three encodings: the usual Bech32m one, the one for chains that accept only Bech32, and the transparent one. */
const FORMS = [
  { start: 'penumbra1', length: 143, coder: bech32m },
  { start: 'penumbracompat11', length: 150, coder: bech32 },
  { start: 'tpenumbra1', length: 68, coder: bech32 },
];

/** Other things that get pasted where an address belongs. Some are secret, so no error message repeats the text. */
const LOOKALIKES: [RegExp, string][] = [
  [/^penumbravalid1/, "a validator's identity key"],
  [/^penumbragovern1/, "a validator's governance key"],
  [/^penumbrafullviewingkey1/, 'a viewing key'],
  [/^penumbraspendkey1/, 'a secret spend key'],
  [/^penumbrawalletid1/, 'a wallet id'],
  [/^passet1/, 'an asset id'],
  [/^plpid1/, 'a position id'],
  [/^pauctid1/, 'an auction id'],
  [/^penumbrav2t1/, 'an address of an old testnet'],
  [/^0x[0-9a-f]{40}$/, 'an address of another chain (Ethereum, or one like it)'],
  [/^(0x)?[0-9a-f]{64}$/, 'a transaction id or a key'],
  [/^(bc|tb)1[02-9ac-hj-np-z]{39,59}$/, 'an address of another chain (Bitcoin)'],
];

/**
 * Bitcoin's older addresses, Solana's, Tron's, Polkadot's and Monero's. Only mixed case distinguishes them from words.
 */
const BASE58 = /^(?=.*\d)(?=.*[a-z])(?=.*[A-Z])[1-9A-HJ-NP-Za-km-z]{26,106}$/;

const refuse = (message: string, options?: ErrorOptions) => new GloamError('invalid_argument', message, options);

function describeLookalike(cleaned: string): string | undefined {
  const text = cleaned.toLowerCase();
  const known = LOOKALIKES.find(([pattern]) => pattern.test(text))?.[1];
  const decoded = bech32.decodeUnsafe(text, false) ?? bech32m.decodeUnsafe(text, false);
  if (known) return known;
  if (decoded) return `an address of another chain ("${decoded.prefix.slice(0, 20)}")`;
  return BASE58.test(cleaned) ? 'an address of another chain' : undefined;
}

function requirePayable(address: Address): Address {
  try {
    return checkAddress(address);
  } catch (cause) {
    throw refuse('This is not a valid Penumbra address: nobody could spend what is sent to it.', { cause });
  }
}

/** Reads a typed or pasted address in any of its forms, even in capitals, in quotes, or wrapped over lines. */
export function parseAddress(typed: string): Address {
  if (typed.length > MAX_TEXT_LENGTH) throw refuse('This is far too long to be an address.');
  if (/\w(…|\.{3})/.test(typed)) throw refuse('This address is shortened with "…". Copy the whole address.');
  const cleaned = withoutCaption(typed)
    .replace(/[\s\p{Default_Ignorable_Code_Point}]/gu, '')
    .replace(/^["'`“‘<(]+|["'`”’>).,;]+$/g, '');
  const text = cleaned.toLowerCase();
  if (!text) throw refuse('The address is missing.');

  const form = FORMS.find(({ start }) => text.startsWith(start));
  if (!form) {
    const other = describeLookalike(cleaned);
    throw refuse(`This is ${other ? `${other}, ` : ''}not a Penumbra address. Those start with "penumbra1".`);
  }
  const invalidAt = text.slice(form.start.length).search(/[^02-9ac-hj-np-z]/);
  const lengths = `it has ${text.length} characters, and should have ${form.length}`;
  if (text.length > form.length) throw refuse(`This address is too long: ${lengths}.`);
  if (invalidAt >= 0) throw refuse(`This address has a typo at character ${form.start.length + invalidAt + 1}.`);
  if (text.length < form.length) throw refuse(`This address is cut off: ${lengths}.`);
  if (!form.coder.decodeUnsafe(text, false)) throw refuse('This address has a typo: its checksum does not match.');
  return requirePayable(new Address({ altBech32m: text }));
}

/**
 * Normalizes an address message to bytes, and throws unless a note can be sent to it. Dapps put what the user typed in
 * `altBech32m`.
 */
export function canonicalAddress(address: Address | undefined): Address {
  if (!address?.inner.length) return parseAddress(address?.altBech32m ?? '');
  if (address.altBech32m) throw refuse('The address is given in two forms at once.');
  return requirePayable(address);
}

/** The full address in Bech32m. */
export const formatAddress = (address: Address): string =>
  bech32mAddress(address.altBech32m ? canonicalAddress(address) : address);
