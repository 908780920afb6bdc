import { COMMITMENT, decodeFrontier, insertEmptyBlocks, logError, type Tree } from '@gloam/protocol';
import { tables } from '@gloam/storage';
import { isTransient, troubleOf } from '@gloam/node';

import { callOptions, type Context } from './context.ts';
import { type ScanState, stageEpoch } from './scan-state.ts';
import { scanRange } from './scan.ts';

const FRONTIER_TRIES = 3;

async function fetchFrontier(context: Context): Promise<{ height: number; tree: Tree } | undefined> {
  for (let tries = 1; ; tries++) {
    try {
      const reply = await context.node.sct.sctFrontier({}, callOptions(context));
      const tree = decodeFrontier(reply.compactFrontier);
      return tree.last === COMMITMENT ? undefined : { height: Number(reply.height), tree };
    } catch (error) {
      context.signal.throwIfAborted();
      // A node with no frontier may drop the connection instead of saying so.
      const isDropped = troubleOf(error)?.trouble === 'unreachable';
      if (isDropped && tries < FRONTIER_TRIES) continue;
      // A busy node is asked again by the next session. Otherwise the scan just takes longer.
      if (!isDropped && isTransient(error)) throw error;
      logError("Could not fetch the tree's frontier", error);
      return undefined;
    }
  }
}

/**
 * Moves an empty wallet past the genesis block, by far the largest, if the wallet is younger than the first epoch. That
 * epoch then enters the tree as its root alone, which its last block carries.
 */
export async function skipGenesis(context: Context, state: ScanState, birthday: number): Promise<void> {
  const duration = (await context.database.get(tables.appParameters))?.sctParams?.epochDuration ?? 0n;
  // The height asked for is capped at one epoch's duration, so that the node does not learn the birthday.
  const height = BigInt(Math.min(birthday, Number(duration), (context.reporter.facts.tip ?? 0) - 1));
  if (height < 1n) return;
  const reply = await context.node.sct.epochByHeight({ height }, callOptions(context)).catch((error: unknown) => {
    // A busy node is asked again by the next session. Otherwise the scan just takes longer.
    if (isTransient(error)) throw error;
    if (!context.signal.aborted) logError('Could not find out whether the genesis block can be skipped', error);
  });
  if (!reply?.epoch?.index) return;
  stageEpoch(state);
  insertEmptyBlocks(state.tree, 1);
  state.height = 0;
  state.lacksGenesis = true;
}

/**
 * Moves an empty wallet to the node's frontier, if the node offers one and that loses nothing. A note behind the frontier
 * could never be witnessed, so no block since the wallet was made may hold one. Anyone's note counts, so that the
 * node cannot tell from the decision whose it is.
 */
export async function startAtFrontier(context: Context, state: ScanState, birthday: number): Promise<void> {
  const frontier = await fetchFrontier(context);
  const searching = new AbortController();
  const search = { ...context, signal: AbortSignal.any([context.signal, searching.signal]) };
  // A frontier at height 0 is not used: the node reads an end height of 0 as "the tip", and one block is quick to scan.
  if (!frontier?.height) return;
  for await (const { blocks } of scanRange(search, birthday + 1, frontier.height, [])) {
    if (blocks.some(({ payloads }) => payloads.length > 0)) {
      searching.abort();
      return;
    }
  }
  state.height = frontier.height;
  state.tree = frontier.tree;
  stageEpoch(state);
}
