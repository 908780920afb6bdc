// Verifies headers as in CometBFT's light client specification ("Core Verification").
import { ed25519 } from '@noble/curves/ed25519.js';
import { equalBytes } from '@noble/curves/utils.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { BlockIDFlag, type Commit, type Header } from '@penumbra-zone/protobuf/tendermint/types/types_pb';
import { ifValid } from '../errors.ts';
import { headerHash, voteBytes } from './hashes.ts';
import { addressOf, powerOf, validatorsHash, type ConsensusValidator } from './validators.ts';

export interface SignedBlock {
  header: Header;
  commit: Commit;
  /** The validator set that the header's `validatorsHash` commits to. */
  voters: readonly ConsensusValidator[];
}

/** The last trusted header. Times are in milliseconds. */
export interface Trusted {
  height: bigint;
  time: number;
  voters: readonly ConsensusValidator[];
  /** The hash of the validator set that signs the next block, if known. */
  nextValidatorsHash?: Uint8Array;
}

export interface Limits {
  now: number;
  /** Validators can be slashed for a false header only while they are bonded, so trust in them runs out. */
  trustingPeriodMs: number;
  /** How far a header may be ahead of `now`. */
  clockDriftMs: number;
}

/**
 * `unlinked` and `expired` do not mean that the header is false, only that it cannot be verified: too many validators
 * have changed, or the trusting period has passed.
 */
export type HeaderValidity = 'valid' | 'unlinked' | 'expired' | 'invalid';

export const timeOf = ({ time }: Header): number => time?.toDate().getTime() ?? 0;

const isSignedBy = (key: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean =>
  ifValid(() => ed25519.verify(signature, message, key)) ?? false;

/** The keys, in hex, that signed the block. Undefined unless they hold over two thirds of its validator set's power. */
export function signersOf({ header, commit, voters }: SignedBlock): Set<string> | undefined {
  const isWhole =
    commit.height === header.height &&
    commit.signatures.length === voters.length &&
    equalBytes(commit.blockId?.hash ?? new Uint8Array(), headerHash(header)) &&
    equalBytes(header.validatorsHash, validatorsHash(voters));
  if (!isWhole) return undefined;
  const votes = new Map(
    commit.signatures
      .filter(({ blockIdFlag }) => blockIdFlag === BlockIDFlag.BLOCK_ID_FLAG_COMMIT)
      .map(vote => [bytesToHex(vote.validatorAddress), vote]),
  );
  const signers = voters.filter(voter => {
    const vote = votes.get(bytesToHex(addressOf(voter)));
    return vote && isSignedBy(voter.key, voteBytes(header.chainId, commit, vote.timestamp), vote.signature);
  });
  return 3n * powerOf(signers) > 2n * powerOf(voters) ? new Set(signers.map(({ key }) => bytesToHex(key))) : undefined;
}

/**
 * Whether the signers hold over a third of the trusted set's power. If under a third of that power is dishonest, at
 * least one of them is then honest.
 */
export const hasTrustedThird = (trusted: readonly ConsensusValidator[], signers: ReadonlySet<string>): boolean =>
  3n * powerOf(trusted.filter(({ key }) => signers.has(bytesToHex(key)))) > powerOf(trusted);

/** Verifies the header of a block that comes after the trusted one. */
export function verifyHeader(
  trusted: Trusted,
  block: SignedBlock,
  { now, trustingPeriodMs, clockDriftMs }: Limits,
): HeaderValidity {
  const { header } = block;
  const signers = signersOf(block);
  const follows =
    header.height > trusted.height && timeOf(header) > trusted.time && timeOf(header) < now + clockDriftMs;
  if (!signers || !follows) return 'invalid';
  if (now >= trusted.time + trustingPeriodMs) return 'expired';
  if (header.height === trusted.height + 1n && trusted.nextValidatorsHash) {
    return equalBytes(header.validatorsHash, trusted.nextValidatorsHash) ? 'valid' : 'invalid';
  }
  return hasTrustedThird(trusted.voters, signers) ? 'valid' : 'unlinked';
}
