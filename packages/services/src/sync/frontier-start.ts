import { decodeFrontier } from '@gloam/protocol/tree/frontier';
import { COMMITMENT } from '@gloam/protocol/tree/nodes';
import type { Tree } from '@gloam/protocol/tree/tree';
import { isUnreachable } from '../node/errors.ts';
import { recordOf } from './apply.ts';
import { callOptions, type Context } from './context.ts';
import { type Ledger, stageEpoch } from './ledger.ts';
import { scanRange } from './scan.ts';

const FRONTIER_TRIES = 3;

async function fetchFrontier(context: Context): Promise<{ height: number; tree: Tree } | undefined> {
  for (let tries = 0; tries < FRONTIER_TRIES; tries++) {
    const reply = await context.node.sct.sctFrontier({}, callOptions(context)).catch((error: unknown) => {
      context.signal.throwIfAborted();
      return isUnreachable(error) ? 'lost' : 'refused';
    });
    if (reply === 'lost') continue;
    if (reply === 'refused') return undefined;
    try {
      const tree = decodeFrontier(reply.compactFrontier);
      return tree.last === COMMITMENT ? undefined : { height: Number(reply.height), tree };
    } catch {
      return undefined;
    }
  }
  return undefined;
}

/**
 * Moves an empty ledger to the node's frontier, if the node offers one and that loses nothing. A note behind the frontier
 * could never be witnessed, so the blocks from the birthday up to it are searched first.
 */
export async function startAtFrontier(context: Context, ledger: Ledger, birthday: number): Promise<void> {
  const frontier = await fetchFrontier(context);
  // To the node an end height of 0 means "the tip", and genesis alone is soon scanned.
  if (!frontier?.height) return;
  let isPaid = false;
  for await (const { blocks, matches } of scanRange(context, birthday, frontier.height, birthday)) {
    isPaid ||= blocks.some(block =>
      block.payloads.some(payload => matches.has(payload) && recordOf(context.viewingKey, block, payload)),
    );
  }
  if (isPaid) return;
  Object.assign(ledger, frontier);
  stageEpoch(ledger);
}
