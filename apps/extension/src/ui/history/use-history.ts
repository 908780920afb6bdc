import { getValidator, getValidatorInfo } from '@gloam/client/getters';
import type { Entry, Names } from '@gloam/protocol/history/entry';
import { DelegationsByAddressIndexRequest_Filter as Filter } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { type QueryClient, useQueryClient, type UseQueryResult } from '@tanstack/react-query';
import { command } from '../commands.ts';
import { useRead } from '../data/read.ts';
import { view } from '../services.ts';
import { useWalletState } from '../wallet-state.ts';
import { createHistoryReader, type HistoryReader } from '@gloam/protocol/history/reader';

const KEY = ['history'];

export interface History {
  entries: Entry[];
  /** Whether the first reading is still going on. */
  isPartial: boolean;
}

/** History still reads without the names. */
async function readValidatorNames(): Promise<Names['validator']> {
  const replies = view.delegationsByAddressIndex({ addressIndex: { account: 0 }, filter: Filter.ALL });
  const validators = await Array.fromAsync(replies, ({ valueView }) =>
    getValidatorInfo.pipe(getValidator).optional()(valueView),
  ).catch(() => []);
  return identity => validators.find(validator => identity?.equals(validator?.identityKey))?.name;
}

/** A fill is no transaction, and only the node knows its block. Once it is collected, that entry tells of it. */
async function withFills(entries: Entry[]): Promise<Entry[]> {
  const { height, fills } = await command('fills', {});
  if (fills.length === 0) return entries;
  const [time] = await command('blockTimes', { heights: [height] });
  const noticed = fills.map(({ id, text }): Entry => ({
    ...{ key: id, height: BigInt(height), time: time ?? undefined, isNoticed: true },
    ...{ kind: 'market', text, changes: [], fees: [], recipients: [] },
  }));
  return [...noticed, ...entries].sort((a, b) => Number(b.height - a.height));
}

/** Each lasts as long as the rest of what was read of its wallet. */
const sessions = new WeakMap<QueryClient, { read: HistoryReader; validator: Promise<Names['validator']> }>();

async function readHistory(reads: QueryClient, signal: AbortSignal): Promise<History> {
  // What was read is dropped when the assets' names change, and the entries must then be worded again.
  const session = (reads.getQueryData(KEY) !== undefined && sessions.get(reads)) || {
    read: createHistoryReader(view),
    validator: readValidatorNames(),
  };
  sessions.set(reads, session);
  const state = useWalletState.getState();
  const { height = 0, missingTransactions = 0 } = (state?.phase === 'unlocked' && state.sync) || {};
  const amounts = await Array.fromAsync(
    view.balances({}, { signal }),
    ({ balanceView }) => balanceView?.valueView.value?.amount?.lo,
  );
  const chain = {
    height,
    missing: missingTransactions,
    timesOf: (heights: number[]) => command('blockTimes', { heights }),
    balances: amounts.join(),
    validator: await session.validator,
  };
  const entries = await session.read(chain, signal, entries =>
    reads.setQueryData<History>(KEY, shown => (shown && !shown.isPartial ? shown : { entries, isPartial: true })),
  );
  return { entries: await withFills(entries), isPartial: false };
}

export function useHistory(): UseQueryResult<History> {
  const reads = useQueryClient();
  return useRead(KEY, signal => readHistory(reads, signal), { live: true });
}
