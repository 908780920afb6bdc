// What the node says about the chain, and what it can prove.
import { createClient } from '@connectrpc/connect';
import { appHashOfProof } from '@gloam/protocol/state-proof/membership';
import { equalBytes } from '@noble/curves/utils.js';
import { CnidariumService } from '@penumbra-zone/protobuf';
import { MerkleRoot } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';
import { callOptions, type Context, sleep } from './context.ts';
import { unreachable } from './failure.ts';

export interface Tip {
  height: number;
  /** The block's time, in milliseconds since 1970. */
  time: number;
  catchingUp: boolean;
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

export async function fetchTip(context: Context): Promise<Tip> {
  const { syncInfo } = await context.node.tendermint.getStatus({}, callOptions(context));
  if (!syncInfo) throw unreachable('The node does not tell its height.');
  const { latestBlockHeight, latestBlockTime, catchingUp } = syncInfo;
  return { height: Number(latestBlockHeight), time: latestBlockTime?.toDate().getTime() ?? 0, catchingUp };
}

/** Whether the node says that the anchor at a height is another than `root`. No answer is no contradiction. */
export async function contradicts(context: Context, height: number, root: Uint8Array): Promise<boolean> {
  const reply = await context.node.sct
    .anchorByHeight({ height: BigInt(height) }, callOptions(context))
    .catch(() => null);
  context.signal.throwIfAborted();
  return reply?.anchor !== undefined && !equalBytes(reply.anchor.inner, root);
}

/** The tip, once it has reached this height. Throws if the chain stands still. */
async function awaitHeight(context: Context, height: number): Promise<number> {
  const deadline = performance.now() + HEADER_POLLS * context.timing.pollMs;
  for (;;) {
    await sleep(context.timing.pollMs / 10, context.signal);
    const tip = await fetchTip(context);
    if (tip.height >= height) return tip.height;
    if (performance.now() > deadline) throw unreachable('The chain makes no blocks.');
  }
}

async function tryProof(context: Context, height: number): Promise<ProvenAnchor | 'false' | 'unproven'> {
  const key = `sct/tree/anchor_by_height/${height}`;
  const state = createClient(CnidariumService, context.node.transport);
  const before = (await fetchTip(context)).height;
  const { value, proof } = await state.keyValue({ key, proof: true }, callOptions(context));
  let tip = (await fetchTip(context)).height;
  if (!value || !proof) return 'unproven';

  let appHash, anchor;
  try {
    appHash = appHashOfProof(proof, key, value.value);
    anchor = MerkleRoot.fromBinary(value.value).inner;
  } catch {
    return 'false';
  }

  // The proof is from the node's latest state, whose app hash is in the header after it. So the likeliest come first.
  const [first, last] = [Math.max(height + 1, before), Math.max(height, tip) + HEADERS_AFTER];
  if (last - first > MAX_HEADERS || last < first) return 'unproven';
  const later = Array.from({ length: last - first + 1 }, (_, at) => first + at);
  const earlier = Array.from({ length: HEADERS_BEFORE }, (_, at) => first - 1 - at).filter(at => at > height);
  for (const headerHeight of [...later, ...earlier]) {
    if (headerHeight > tip) tip = await awaitHeight(context, headerHeight);
    const { block } = await context.node.tendermint.getBlockByHeight(
      { height: BigInt(headerHeight) },
      callOptions(context),
    );
    if (!block?.header?.time) return 'unproven';
    if (equalBytes(block.header.appHash, appHash)) {
      return { anchor, headerHeight, headerTime: block.header.time.toDate().getTime() };
    }
  }
  return 'false';
}

/**
 * The anchor at a height, if the node proves it against the app hash in one of its headers. A proof that matches no
 * header, time after time, is `false`. With no proof or no header to be had, the anchor is `unproven`.
 */
export async function proveAnchor(context: Context, height: number): Promise<ProvenAnchor | 'false' | 'unproven'> {
  for (let tries = 0; tries < PROOF_TRIES; tries++) {
    const outcome = await tryProof(context, height).catch(() => 'unproven' as const);
    context.signal.throwIfAborted();
    if (outcome !== 'false') return outcome;
  }
  return 'false';
}
