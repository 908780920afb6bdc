// A co-signer's two rounds of FROST signing. Using one nonce in two signature shares reveals the member's key share.
import type { Message } from '@bufbuild/protobuf';
import {
  BASEPOINT,
  fieldBytes,
  Fr,
  frost,
  identifierOf,
  multiply,
  randomizedKey,
  reduceToFr,
} from '@gloam/crypto-wasm';
import type { FrostPublic, FrostSecret, NonceCommitments } from '@noble/curves/abstract/frost.js';
import { ed25519 } from '@noble/curves/ed25519.js';
import { equalBytes } from '@noble/curves/utils.js';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import {
  type CoordinatorRound2,
  FollowerRound1,
  FollowerRound1_Inner,
  FollowerRound2,
  FollowerRound2_Inner,
} from '@penumbra-zone/protobuf/penumbra/custody/threshold/v1/threshold_pb';
import { ifValid } from '../errors.ts';
import { parseTypedViewingKey } from '../typed-viewing-key.ts';
import { refuseMessage } from './messages.ts';
import { membersOf, ownKeyOf, type Share, verifyingSharesOf } from './share.ts';

/** What is to be signed. */
export interface Signable {
  effectHash: Uint8Array;
  /** One for each signature. */
  randomizers: Uint8Array[];
}

/** A pair for each signature, in hex. */
export type Nonces = [hiding: string, binding: string][];

const secretOf = (share: Share, randomizer: Uint8Array = new Uint8Array(32)): FrostSecret => ({
  identifier: identifierOf(ownKeyOf(share)),
  signingShare: fieldBytes(Fr.add(reduceToFr(hexToBytes(share.spend_key_share)), reduceToFr(randomizer))),
});

/** The group's public keys, randomized for one signature. */
export const groupOf = (share: Share, randomizer: Uint8Array): FrostPublic => ({
  signers: { min: share.threshold, max: membersOf(share).length },
  commitments: [randomizedKey(parseTypedViewingKey(share.fvk).inner.subarray(0, 32), randomizer)],
  verifyingShares: Object.fromEntries(
    verifyingSharesOf(share).map(([id, part]) => [id, randomizedKey(part, randomizer)]),
  ),
});

/** For each signature, the nonce commitments of all participants. */
export const commitmentsIn = ({ signingPackages }: CoordinatorRound2): NonceCommitments[][] =>
  signingPackages.map(({ allCommitments }) =>
    allCommitments.map(({ identifier, commitments }) => ({
      identifier: bytesToHex(identifier),
      hiding: Uint8Array.from(commitments?.hiding?.element ?? []),
      binding: Uint8Array.from(commitments?.binding?.element ?? []),
    })),
  );

const signed = (share: Share, inner: Message) => ({
  pk: { inner: ownKeyOf(share) },
  sig: { inner: ed25519.sign(inner.toBinary(), hexToBytes(share.signing_key)) },
});

export function commitNonces(share: Share, { randomizers }: Signable): { nonces: Nonces; answer: FollowerRound1 } {
  const made = randomizers.map(() => frost.commit(secretOf(share)));
  const inner = new FollowerRound1_Inner({
    commitments: made.map(({ commitments }) => ({
      hiding: { element: commitments.hiding },
      binding: { element: commitments.binding },
    })),
  });
  return {
    nonces: made.map(({ nonces }) => [bytesToHex(nonces.hiding), bytesToHex(nonces.binding)]),
    answer: new FollowerRound1({ inner, ...signed(share, inner) }),
  };
}

/**
 * Makes the signature shares for round 2. If this returns, the caller must erase `nonces` before sending the answer.
 */
export function signShares(
  share: Share,
  { effectHash, randomizers }: Signable,
  nonces: Nonces,
  message: CoordinatorRound2,
): FollowerRound2 {
  const lists = commitmentsIn(message);
  const members = verifyingSharesOf(share).map(([identifier]) => identifier);
  const hasOwn = ([hiding]: Nonces[number], i: number) =>
    lists[i]!.some(each => equalBytes(each.hiding, multiply(BASEPOINT, reduceToFr(hexToBytes(hiding)))!));
  if (lists.length !== nonces.length || !nonces.every(hasOwn)) {
    throw refuseMessage('This does not have your first answer. It is for another plan, or others were chosen to sign.');
  }
  if (lists.flat().some(({ identifier }) => !members.includes(identifier))) {
    throw refuseMessage("This names a stranger, who is not one of this wallet's members.");
  }
  const sign = (randomizer: Uint8Array, i: number) => {
    const [hiding, binding] = nonces[i]!;
    const pair = { hiding: hexToBytes(hiding), binding: hexToBytes(binding) };
    return {
      scalar: frost.signShare(secretOf(share, randomizer), groupOf(share, randomizer), pair, lists[i]!, effectHash),
    };
  };
  const shares = ifValid(() => randomizers.map(sign));
  if (!shares) throw refuseMessage("The coordinator's second message has been altered.");
  const inner = new FollowerRound2_Inner({ shares });
  return new FollowerRound2({ inner, ...signed(share, inner) });
}
