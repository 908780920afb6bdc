// Distributed key generation in two rounds. No member ever holds the whole key. Each step is a function of the messages
// so far.
import {
  BASEPOINT,
  expand,
  fieldBytes,
  Fq,
  frost,
  identifierOf,
  isElement,
  multiply,
  parseFq,
  reduceToFq,
  reduceToFr,
} from '@gloam/crypto-wasm';
import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { ed25519 } from '@noble/curves/ed25519.js';
import { equalBytes } from '@noble/curves/utils.js';
import { bytesToHex, concatBytes, hexToBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { DKGRound2Package } from '@penumbra-zone/protobuf/penumbra/crypto/decaf377_frost/v1/decaf377_frost_pb';
import {
  DKGRound1,
  DKGRound2,
  DKGRound2_Inner,
} from '@penumbra-zone/protobuf/penumbra/custody/threshold/v1/threshold_pb';
import { GloamError, ifValid } from '../errors.ts';
import { formatViewingKey } from '../typed-viewing-key.ts';
import { checkSender, formatMessage, parseAnyMessage, parseMessage, refuseMessage, wrongKind } from './messages.ts';
import { checkShare, MAX_MEMBERS, memberName, type Share } from './share.ts';

export interface KeyGeneration {
  threshold: number;
  size: number;
  /**
   * In hex. All of this member's secrets derive from it, so it must be used for only one wallet and one set of members.
   */
  seed: string;
  /** The other members' messages in each round. */
  first: string[];
  second: string[];
}

const TAG_BYTES = 16;
const NONCE = new Uint8Array(12);
const copy = (bytes: Uint8Array): Uint8Array<ArrayBuffer> => Uint8Array.from(bytes);

const shortHash = (label: string, ...parts: Uint8Array[]) => expand(label, concatBytes(...parts)).slice(0, 32);

function secretsOf({ seed, threshold, size }: KeyGeneration) {
  const derive = (use: string) => expand('Gloam_KeyMaking_', utf8ToBytes(use), hexToBytes(seed));
  const signingKey = derive('signing key').slice(0, 32);
  const own = ed25519.getPublicKey(signingKey);
  let draws = 0;
  const random = (length = 32) => derive(`polynomial ${draws++}`).slice(0, length);
  return {
    derive,
    signingKey,
    own,
    dkg: frost.DKG.round1(identifierOf(own), { min: threshold, max: size }, undefined, random),
    decryptionKey: reduceToFr(derive('decryption key')),
    nullifierPart: fieldBytes(reduceToFq(derive('nullifier key'))),
  };
}

const cipherOf = (recipient: Uint8Array, ephemeral: Uint8Array, shared: Uint8Array) =>
  chacha20poly1305(shortHash('dkg-encryption', recipient, ephemeral, shared), NONCE, ephemeral);

const round1MessagesIn = ({ first }: KeyGeneration): DKGRound1[] =>
  first.map(line => parseMessage(line, 'introduction'));
const round2MessagesIn = ({ second }: KeyGeneration): DKGRound2[] => second.map(line => parseMessage(line, 'dealing'));
const packageOf = ({ vk, pkg }: DKGRound1) => ({
  identifier: identifierOf(vk),
  commitment: pkg!.commitment!.elements.map(copy),
  proofOfKnowledge: copy(pkg!.proofOfKnowledge),
});

export function startKeyGeneration(threshold: number, size: number): KeyGeneration {
  if (![threshold, size].every(Number.isInteger) || threshold < 2 || threshold > size || size > MAX_MEMBERS) {
    throw new GloamError(
      'invalid_argument',
      `A wallet has 2 to ${MAX_MEMBERS} members, and at least 2 of them must sign.`,
    );
  }
  return { threshold, size, seed: bytesToHex(crypto.getRandomValues(new Uint8Array(32))), first: [], second: [] };
}

export const ownNameIn = (generation: KeyGeneration): string => memberName(secretsOf(generation).own);

export function firstMessageOf(generation: KeyGeneration): string {
  const { own, dkg, decryptionKey, nullifierPart } = secretsOf(generation);
  const pkg = { commitment: { elements: dkg.public.commitment }, proofOfKnowledge: dkg.public.proofOfKnowledge };
  const epk = multiply(BASEPOINT, decryptionKey);
  return formatMessage(
    new DKGRound1({ pkg, epk, vk: own, nullifierCommitment: shortHash('dkg-commit', nullifierPart) }),
  );
}

export function secondMessageOf(generation: KeyGeneration): string {
  const { own, dkg, derive, signingKey, nullifierPart } = secretsOf(generation);
  const others = round1MessagesIn(generation);
  const sharesForOthers = frost.DKG.round2(dkg.secret, others.map(packageOf));
  const encryptedPackages = others
    .toSorted((a, b) => (bytesToHex(a.vk) < bytesToHex(b.vk) ? -1 : 1))
    .map(({ vk, epk }) => {
      const secret = reduceToFr(derive(`ephemeral key ${bytesToHex(vk)}`));
      const ephemeral = multiply(BASEPOINT, secret)!;
      const plaintext = new DKGRound2Package({
        signingShare: { scalar: sharesForOthers[identifierOf(vk)]!.signingShare },
      }).toBinary();
      const sealed = cipherOf(epk, ephemeral, multiply(epk, secret)!).encrypt(plaintext);
      return {
        vk,
        encryptedPackage: copy(concatBytes(ephemeral, sealed.subarray(-TAG_BYTES), sealed.subarray(0, -TAG_BYTES))),
      };
    });
  const inner = new DKGRound2_Inner({ encryptedPackages, nullifier: nullifierPart });
  return formatMessage(new DKGRound2({ inner, vk: own, sig: ed25519.sign(inner.toBinary(), signingKey) }));
}

/** Decrypts the secret share that another member's round 2 message holds for this member. */
function decryptShare(
  generation: KeyGeneration,
  { inner, vk }: DKGRound2,
): { identifier: string; signingShare: Uint8Array<ArrayBuffer> } {
  const { own, decryptionKey } = secretsOf(generation);
  const bytes = inner!.encryptedPackages.find(each => equalBytes(each.vk, own))!.encryptedPackage;
  const ephemeral = bytes.subarray(0, 32);
  const tag = bytes.subarray(32, 32 + TAG_BYTES);
  const ciphertext = bytes.subarray(32 + TAG_BYTES);
  const cipher = cipherOf(multiply(BASEPOINT, decryptionKey)!, ephemeral, multiply(ephemeral, decryptionKey)!);
  const { signingShare } = DKGRound2Package.fromBinary(cipher.decrypt(concatBytes(ciphertext, tag)));
  return { identifier: identifierOf(vk), signingShare: copy(signingShare!.scalar) };
}

function acceptRound1(generation: KeyGeneration, message: DKGRound1): KeyGeneration {
  const { vk, epk, pkg } = message;
  const { threshold, first } = generation;
  const who = memberName(vk);
  if (equalBytes(vk, secretsOf(generation).own))
    throw refuseMessage("This is your own message. Send it on, and give Gloam the others'.");
  if (round1MessagesIn(generation).some(known => equalBytes(known.vk, vk)))
    throw refuseMessage(`This is repeated: Gloam has the first message of ${who} already.`);
  if (first.length === generation.size - 1)
    throw refuseMessage(`This is from a stranger: the wallet has all its members, and ${who} is not one.`);
  const theirs = pkg?.commitment?.elements.length ?? 0;
  if (theirs !== threshold)
    throw refuseMessage(`You asked that ${threshold} members must sign, and ${who} that ${theirs} must.`);
  // The library checks a member's proof of knowledge only once it has every member's, so check this one in a throwaway
  // 2-of-2 key generation.
  const { secret } = frost.DKG.round1(frost.Identifier.fromNumber(1), { min: 2, max: 2 });
  const isProved = () =>
    frost.DKG.round2(secret, [{ ...packageOf(message), commitment: packageOf(message).commitment.slice(0, 2) }]);
  if (vk.length !== 32 || ![epk, ...pkg!.commitment!.elements].every(isElement) || !ifValid(isProved)) {
    throw refuseMessage(`This first message of ${who} has been altered.`);
  }
  return { ...generation, first: [...first, formatMessage(message)] };
}

function acceptRound2(generation: KeyGeneration, message: DKGRound2): KeyGeneration {
  const { vk, sig, inner } = message;
  const others = round1MessagesIn(generation);
  const received = round2MessagesIn(generation).map(each => each.vk);
  checkSender(
    { key: vk, signature: sig, inner },
    { members: others.map(each => each.vk), own: secretsOf(generation).own, received },
  );
  const round1Message = others.find(each => equalBytes(each.vk, vk))!;
  const isConsistent = () => {
    const { signingShare } = decryptShare(generation, message);
    const signers = { min: generation.threshold, max: generation.size };
    const secret = { identifier: identifierOf(secretsOf(generation).own), signingShare };
    frost.validateSecret(secret, { signers, commitments: packageOf(round1Message).commitment, verifyingShares: {} });
    return (
      parseFq(inner!.nullifier) !== undefined &&
      equalBytes(shortHash('dkg-commit', inner!.nullifier), round1Message.nullifierCommitment)
    );
  };
  if (!ifValid(isConsistent)) {
    throw refuseMessage(
      `This does not fit the first messages that you and ${memberName(vk)} have. One was altered, so everyone must start again.`,
    );
  }
  return { ...generation, second: [...generation.second, formatMessage(message)] };
}

export function takeKeyMessage(generation: KeyGeneration, typed: string): KeyGeneration {
  const found = parseAnyMessage(typed);
  const isSecondRound = generation.first.length === generation.size - 1;
  if (found.kind === 'introduction') return acceptRound1(generation, found.message);
  if (found.kind === 'dealing' && isSecondRound) return acceptRound2(generation, found.message);
  throw wrongKind(found.kind, isSecondRound ? 'dealing' : 'introduction');
}

/** The names of the members whose messages have arrived, for each round. */
export const sendersByRound = (generation: KeyGeneration): [first: string[], second: string[]] => [
  round1MessagesIn(generation).map(({ vk }) => memberName(vk)),
  round2MessagesIn(generation).map(({ vk }) => memberName(vk)),
];

/** This member's finished share. Undefined until every message has arrived. */
export function shareFrom(generation: KeyGeneration): Share | undefined {
  if (generation.second.length < generation.size - 1) return undefined;
  const { own, dkg, signingKey, nullifierPart } = secretsOf(generation);
  const others = round1MessagesIn(generation);
  const round2Messages = round2MessagesIn(generation);
  const packages = others.map(packageOf);
  frost.DKG.round2(dkg.secret, packages);
  const key = frost.DKG.round3(
    dkg.secret,
    packages,
    round2Messages.map(message => decryptShare(generation, message)),
  );
  const nullifierKey = round2Messages.reduce(
    (sum, { inner }) => Fq.add(sum, reduceToFq(inner!.nullifier)),
    reduceToFq(nullifierPart),
  );
  const members = [own, ...others.map(({ vk }) => vk)];
  return checkShare({
    threshold: generation.threshold,
    fvk: formatViewingKey(concatBytes(key.public.commitments[0]!, fieldBytes(nullifierKey))),
    spend_key_share: bytesToHex(key.secret.signingShare),
    signing_key: bytesToHex(signingKey),
    verifying_shares: Object.fromEntries(
      members.map(vk => [bytesToHex(vk), bytesToHex(key.public.verifyingShares[identifierOf(vk)]!)]),
    ),
  });
}
