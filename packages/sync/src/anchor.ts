// Fetches the chain's anchors from the node, and checks proofs of its state against headers that the validators signed.
import { fetchTip as fetchTipOf, isTransient, type Tip, troubleOf } from '@gloam/node';
import { appHashOfProof, logError, sleep, timeOf } from '@gloam/protocol';
import { equalBytes } from '@noble/curves/utils.js';
import type { Block } from '@penumbra-zone/protobuf/tendermint/types/block_pb';

import { MerkleRoot } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';
import { callOptions, type Connection } from './context.ts';
import { SyncFailure, unreachable, UntrustedHeader } from './failure.ts';

/** What is needed to check a proof of the chain's state. */
export type ProofContext = Pick<Connection, 'node' | 'timing' | 'lightClient' | 'untilScanned' | 'signal'>;

interface StateQuery {
  key: string;
  /** The proof must be of the state after this block, or after a later one. */
  height: number;
  /** If false, a missing value only means that the node is behind, and its proof is not checked. */
  mayBeAbsent: boolean;
}

interface ProvenValue {
  /** Undefined if the key is proved to be absent. */
  value?: Uint8Array;
  /** The header whose app hash matches the proof. It commits to the state after block `headerHeight - 1`. */
  headerHeight: number;
  headerTime: number;
}

export interface ProvenAnchor {
  anchor: Uint8Array;
  headerHeight: number;
  headerTime: number;
}

/**
 * A range of headers is searched, because a proof does not name its height, and one URL may be served by nodes that are
 * a few blocks apart.
 */
const HEADERS_BEFORE = 4;
const HEADERS_AFTER = 2;
const MAX_HEADERS = 32;
const PROOF_TRIES = 3;
/** How long a header is waited for, as a multiple of `pollMs`. */
const HEADER_POLLS = 6;

export const fetchTip = (context: ProofContext): Promise<Tip> => fetchTipOf(context.node, callOptions(context));

/**
 * Undefined if the node has no such anchor, or no such method. Any other failure throws, so the check is not skipped.
 */
export async function fetchAnchor(context: ProofContext, height: number): Promise<Uint8Array | undefined> {
  const reply = await context.node.sct
    .anchorByHeight({ height: BigInt(height) }, callOptions(context))
    .catch((error: unknown) => {
      if (troubleOf(error)?.trouble !== 'missing-method') throw error;
    });
  return reply?.anchor?.inner;
}

/** Whether the node reports an anchor at this height, and it differs from `root`. */
export async function anchorDiffers(context: ProofContext, height: number, root: Uint8Array): Promise<boolean> {
  const anchor = await fetchAnchor(context, height);
  return anchor !== undefined && !equalBytes(anchor, root);
}

async function waitAndGetHeight(context: ProofContext, wanted: number): Promise<number> {
  // While blocks are being streamed, the height is known without a request.
  if (context.untilScanned) return context.untilScanned(wanted);
  await sleep(context.timing.pollMs / 10, context.signal);
  return (await fetchTip(context)).height;
}

/** Waits until the chain reaches this height, and returns its tip. Throws if the chain stands still. */
async function awaitHeight(context: ProofContext, height: number): Promise<number> {
  const deadline = performance.now() + HEADER_POLLS * context.timing.pollMs;
  for (;;) {
    const tip = await waitAndGetHeight(context, height);
    if (tip >= height) return tip;
    if (performance.now() > deadline) throw unreachable('The chain makes no blocks.');
  }
}

const fetchBlock = async (context: ProofContext, height: number): Promise<Block | undefined> =>
  (await context.node.tendermint.getBlockByHeight({ height: BigInt(height) }, callOptions(context))).block;

/** Whether the validators signed this block. Their signatures are in the next block's `lastCommit`. */
async function isSigned(context: ProofContext, { header }: Block): Promise<boolean> {
  if (!header) return false;
  const commit = (await fetchBlock(context, Number(header.height) + 1))?.lastCommit;
  if (!commit) return false;
  return context.lightClient.verify(header, commit, callOptions(context));
}

/**
 * Rethrows a transient error, so that the caller asks again, and an untrusted header or a storage failure. Any other
 * error means that the node cannot give a proof or a header. It is logged, and the wallet goes on unverified.
 */
function rethrowOrLog({ signal }: ProofContext, error: unknown): void {
  const isStorageFailure = error instanceof SyncFailure && error.state === 'storage_failed';
  if (isTransient(error) || error instanceof UntrustedHeader || isStorageFailure) throw error;
  if (!signal.aborted) logError('The node gave no usable proof or signed header', error);
}

/** Throws if the node's latest signed header cannot be trusted, so that no block of a forged chain is scanned. */
export async function checkHeader(context: ProofContext, tip: number): Promise<void> {
  if (tip < 2) return;
  try {
    const block = await fetchBlock(context, tip - 1);
    if (block) await isSigned(context, block);
  } catch (error) {
    rethrowOrLog(context, error);
  }
}

async function tryProof(
  context: ProofContext,
  { key, height, mayBeAbsent }: StateQuery,
): Promise<ProvenValue | 'false' | 'unproven' | 'unsigned'> {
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

  // The proof is from the node's latest state, whose app hash is in the next header. So later headers are tried first.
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
    return (await isSigned(context, block)) ? { value, headerHeight, headerTime: timeOf(block.header) } : 'unsigned';
  }
  return 'false';
}

/**
 * The value of a key in the chain's state, proved under a header that the validators signed. Returns `false` if the
 * proof fails at every try, and `unproven` if the node gives no proof or no header. Throws on a transient failure of
 * the node, so that the caller asks again.
 */
export async function proveValue(
  context: ProofContext,
  query: StateQuery,
): Promise<ProvenValue | 'false' | 'unproven'> {
  for (let tries = 1; ; tries++) {
    const outcome = await tryProof(context, query).catch((error: unknown) => {
      rethrowOrLog(context, error);
      return 'unproven' as const;
    });
    context.signal.throwIfAborted();
    // A node gives only its current validators, and they change with each epoch. So the signatures of a header at an
    // epoch's end may not be checkable, while those of the next proof's header are.
    if ((outcome === 'false' || outcome === 'unsigned') && tries < PROOF_TRIES) continue;
    return outcome === 'unsigned' ? 'unproven' : outcome;
  }
}

/** The anchor at a height, as `proveValue` proves it. */
export async function proveAnchor(context: ProofContext, height: number): Promise<ProvenAnchor | 'false' | 'unproven'> {
  const proven = await proveValue(context, { key: `sct/tree/anchor_by_height/${height}`, height, mayBeAbsent: false });
  if (typeof proven === 'string') return proven;
  const { value, headerHeight, headerTime } = proven;
  return { anchor: MerkleRoot.fromBinary(value!).inner, headerHeight, headerTime };
}
