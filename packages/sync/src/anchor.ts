// What the node says about the chain, and what it can prove.
import { fetchTip as fetchTipOf, isPassing, type Tip, troubleOf } from '@gloam/node';
import { appHashOfProof, logError, sleep, timeOf } from '@gloam/protocol';
import { equalBytes } from '@noble/curves/utils.js';
import type { Block } from '@penumbra-zone/protobuf/tendermint/types/block_pb';

import { MerkleRoot } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';
import { callOptions, type Connection } from './context.ts';
import { SyncFailure, unreachable, UntrustedHeader } from './failure.ts';

/** What it takes to check a proof of the chain's state. */
export type ProofContext = Pick<Connection, 'node' | 'timing' | 'lightClient' | 'untilScanned' | 'signal'>;

interface StateQuery {
  key: string;
  /** Only the state after this block, or after a later one, will do. */
  height: number;
  /** If not, a node that has no value for the key is merely behind, and its proof is not checked. */
  mayBeAbsent: boolean;
}

interface ProvenValue {
  /** Undefined if the key is proved to be absent. */
  value?: Uint8Array;
  /** The header that holds the state's hash. The state is that after the block before it. */
  headerHeight: number;
  headerTime: number;
}

export interface ProvenAnchor {
  anchor: Uint8Array;
  headerHeight: number;
  headerTime: number;
}

/** A proof does not say which state it is from, and behind one URL there may be nodes a few blocks apart. */
const HEADERS_BEFORE = 4;
const HEADERS_AFTER = 2;
const MAX_HEADERS = 32;
const PROOF_TRIES = 3;
/** How long a header is waited for, as a multiple of `pollMs`. */
const HEADER_POLLS = 6;

export const fetchTip = (context: ProofContext): Promise<Tip> => fetchTipOf(context.node, callOptions(context));

/** Undefined if the node has no such anchor, or no such method. One that merely does not answer is not let off. */
export async function fetchAnchor(context: ProofContext, height: number): Promise<Uint8Array | undefined> {
  const reply = await context.node.sct
    .anchorByHeight({ height: BigInt(height) }, callOptions(context))
    .catch((error: unknown) => {
      if (troubleOf(error)?.trouble !== 'missing-method') throw error;
    });
  return reply?.anchor?.inner;
}

/** Whether the node says that the anchor at a height is another than `root`. */
export const anchorDiffers = async (context: ProofContext, height: number, root: Uint8Array): Promise<boolean> =>
  !equalBytes((await fetchAnchor(context, height)) ?? root, root);

/** The tip, once it has reached this height. Throws if the chain stands still. */
async function awaitHeight(context: ProofContext, height: number): Promise<number> {
  const deadline = performance.now() + HEADER_POLLS * context.timing.pollMs;
  for (;;) {
    // The stream of blocks tells of a new one at no cost.
    const scanned = await (context.untilScanned?.(height) ?? sleep(context.timing.pollMs / 10, context.signal));
    const tip = scanned === undefined ? (await fetchTip(context)).height : scanned;
    if (tip >= height) return tip;
    if (performance.now() > deadline) throw unreachable('The chain makes no blocks.');
  }
}

const fetchBlock = async (context: ProofContext, height: number): Promise<Block | undefined> =>
  (await context.node.tendermint.getBlockByHeight({ height: BigInt(height) }, callOptions(context))).block;

/** A block's commit is in the block after it. */
async function isSigned(context: ProofContext, { header }: Block): Promise<boolean> {
  const commit = header && (await fetchBlock(context, Number(header.height) + 1))?.lastCommit;
  return !!header && !!commit && context.lightClient.verify(header, commit, callOptions(context));
}

/**
 * For `catch`. If the node cannot give a proof or a header, the wallet goes on unverified. A transient error is rethrown
 * so that the caller asks again, and so are an untrusted header and a storage failure.
 */
function toUnproven({ signal }: ProofContext, error: unknown): 'unproven' {
  const isStorageFailure = error instanceof SyncFailure && error.state === 'storage_failed';
  if (isPassing(error) || error instanceof UntrustedHeader || isStorageFailure) throw error;
  if (!signal.aborted) logError('The node gave no usable proof or signed header', error);
  return 'unproven';
}

/** Throws if the node's latest signed header is not to be believed, so that no block of a forged chain is scanned. */
export async function checkHeader(context: ProofContext, tip: number): Promise<void> {
  if (tip < 2) return;
  await fetchBlock(context, tip - 1)
    .then(block => block && isSigned(context, block))
    .catch((error: unknown) => toUnproven(context, error));
}

async function tryProof(
  context: ProofContext,
  { key, height, mayBeAbsent }: StateQuery,
): Promise<ProvenValue | 'false' | 'unproven'> {
  const before = (await fetchTip(context)).height;
  const reply = await context.node.state.keyValue({ key, proof: true }, callOptions(context));
  let tip = (await fetchTip(context)).height;
  const value = reply.value?.value;
  if (!reply.proof || (!value && !mayBeAbsent)) return 'unproven';

  let appHash;
  try {
    appHash = appHashOfProof(reply.proof, key, value);
  } catch (error) {
    logError('The node gave an invalid proof', error);
    return 'false';
  }

  // The proof is from the node's latest state, whose app hash is in the header after it. So the likeliest come first.
  const first = Math.max(height + 1, before);
  const last = Math.max(height, tip) + HEADERS_AFTER;
  if (last - first > MAX_HEADERS || last < first) return 'unproven';
  const later = Array.from({ length: last - first + 1 }, (_, at) => first + at);
  const earlier = Array.from({ length: HEADERS_BEFORE }, (_, at) => first - 1 - at).filter(at => at > height);
  for (const headerHeight of [...later, ...earlier]) {
    if (headerHeight > tip) tip = await awaitHeight(context, headerHeight);
    const block = await fetchBlock(context, headerHeight);
    if (block?.header?.height !== BigInt(headerHeight)) return 'unproven';
    if (!equalBytes(block.header.appHash, appHash)) continue;
    if (headerHeight >= tip) await awaitHeight(context, headerHeight + 1);
    return (await isSigned(context, block)) ? { value, headerHeight, headerTime: timeOf(block.header) } : 'unproven';
  }
  return 'false';
}

/**
 * What the state holds under a key, if the node proves it under a header that the validators signed. A proof that
 * matches no header, time after time, is `false`. With no proof or no header to be had, the value is `unproven`. If the
 * node cannot be heard just now, this throws, so that the caller asks again.
 */
export async function proveValue(
  context: ProofContext,
  query: StateQuery,
): Promise<ProvenValue | 'false' | 'unproven'> {
  for (let tries = 0; tries < PROOF_TRIES; tries++) {
    const outcome = await tryProof(context, query).catch((error: unknown) => toUnproven(context, error));
    context.signal.throwIfAborted();
    if (outcome !== 'false') return outcome;
  }
  return 'false';
}

/** The anchor at a height, as `proveValue` proves it. */
export async function proveAnchor(context: ProofContext, height: number): Promise<ProvenAnchor | 'false' | 'unproven'> {
  const proven = await proveValue(context, { key: `sct/tree/anchor_by_height/${height}`, height, mayBeAbsent: false });
  if (typeof proven === 'string') return proven;
  const { value, headerHeight, headerTime } = proven;
  return { anchor: MerkleRoot.fromBinary(value!).inner, headerHeight, headerTime };
}
