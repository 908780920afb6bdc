// One member's part of a threshold wallet.
import { basepoint, encode, Fr, identifierOf, jointKeyOf, parseViewingKey } from '@gloam/crypto-wasm';
import { ed25519 } from '@noble/curves/ed25519.js';
import { equalBytes } from '@noble/curves/utils.js';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { parse } from 'smol-toml';
import * as v from 'valibot';
import { GloamError, ifValid } from '../errors.ts';
import { parseTypedViewingKey } from '../typed-viewing-key.ts';

export const MAX_MEMBERS = 16;
const MAX_CONFIG_LENGTH = 64 * 1024;

const hex = v.pipe(v.string(), v.regex(/^[\da-f]{64}$/i), v.toLowerCase());

/** The fields are named as in pcli's config. */
const Share = v.object({
  threshold: v.pipe(v.number(), v.integer(), v.minValue(2)),
  fvk: v.string(),
  spend_key_share: hex,
  /** The seed of the Ed25519 key that this member signs its messages with. */
  signing_key: hex,
  /** Each member's public share, by its Ed25519 key. */
  verifying_shares: v.record(hex, hex),
});
export type Share = v.InferOutput<typeof Share>;

const refuse = (message: string): GloamError => new GloamError('invalid_argument', message);

export const ownKeyOf = ({ signing_key }: Pick<Share, 'signing_key'>): Uint8Array<ArrayBuffer> =>
  ed25519.getPublicKey(hexToBytes(signing_key));
/** A member's display name: the start of its Ed25519 key. */
export const memberName = (key: Uint8Array): string => `member ${bytesToHex(key).slice(0, 8)}`;
export const membersOf = (share: Share): Uint8Array[] => Object.keys(share.verifying_shares).map(hexToBytes);

/** Each member's FROST identifier and verifying share. */
export const verifyingSharesOf = (share: Share): [string, Uint8Array][] =>
  Object.entries(share.verifying_shares).map(([key, part]) => [identifierOf(hexToBytes(key)), hexToBytes(part)]);

/**
 * Whether any `threshold` of the verifying shares interpolate to the viewing key's `ak`, and the secret share matches
 * this member's verifying share.
 */
function isConsistent(share: Share): boolean {
  const all = verifyingSharesOf(share);
  const { ak } = parseViewingKey(parseTypedViewingKey(share.fvk));
  const own = encode(basepoint.multiply(Fr.fromBytes(hexToBytes(share.spend_key_share))));
  const few = all.slice(0, share.threshold - 1);
  return (
    all.length >= share.threshold &&
    share.verifying_shares[bytesToHex(ownKeyOf(share))] === bytesToHex(own) &&
    all.slice(few.length).every(last => equalBytes(jointKeyOf([...few, last]), ak))
  );
}

export function checkShare(given: unknown): Share {
  const { success, output: share } = v.safeParse(Share, given);
  if (success && membersOf(share).length > MAX_MEMBERS)
    throw refuse(`A wallet in Gloam has at most ${MAX_MEMBERS} members.`);
  if (!success || !ifValid(() => isConsistent(share)))
    throw refuse('This share is damaged: its keys do not fit together.');
  return share;
}

/** Reads the text of pcli's config.toml. The file holds secrets, so no error message includes any of it. */
export function parsePcliConfig(text: string): Share {
  if (text.length > MAX_CONFIG_LENGTH) throw refuse("This is far too long to be pcli's config.");
  const tidy = text
    .replace(/\r\n?/g, '\n')
    .replace(/[^\S\n]/g, ' ')
    .replace(/^```.*/gm, '');
  const custody = ifValid(() => parse(tidy).custody as { backend?: string } | undefined);
  if (!custody) throw refuse("This is not pcli's config.toml, or not the whole of it.");
  if (custody.backend === 'Encrypted')
    throw refuse("This config is encrypted with pcli's password, and Gloam reads only a plain one.");
  if (custody.backend !== 'Threshold') throw refuse('This config has no share of a threshold wallet.');
  return checkShare(custody);
}
