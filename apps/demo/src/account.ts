// What the page shows of account 0, kept current as the wallet syncs.
import type { NoteView } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { ActionView } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { useEffect, useState } from 'react';
import type { View } from './connection.ts';
import { codeOf, explain } from './errors.ts';
import { holdingOf, toHex, total, type Holding } from './values.ts';

export interface Activity {
  id: string;
  height: bigint;
  memo?: string;
  /** What the account gained, fee included. */
  changes: Holding[];
}

export interface Account {
  chainId?: string;
  address?: Address;
  sync?: { height: bigint; tip: bigint };
  balances?: Holding[];
  activity?: Activity[];
  error?: string;
}

export const ACCOUNT = { account: 0 };
const RECENT = 8;
const RETRY_MS = 1000;

function ownValue(note: NoteView | undefined, sign: bigint): Holding[] {
  const owner = note?.address?.addressView;
  if (!note?.value || owner?.case !== 'decoded' || (owner.value.index?.account ?? 0) !== ACCOUNT.account) return [];
  const holding = holdingOf(note.value);
  return [{ ...holding, amount: sign * holding.amount }];
}

function changesOf({ actionView: { case: kind, value } }: ActionView): Holding[] {
  if (kind === 'spend' && value.spendView.case === 'visible') return ownValue(value.spendView.value.note, -1n);
  if (kind === 'output' && value.outputView.case === 'visible') return ownValue(value.outputView.value.note, 1n);
  if (kind !== 'swapClaim' || value.swapClaimView.case !== 'visible') return [];
  const { output1, output2 } = value.swapClaimView.value;
  return [...ownValue(output1, 1n), ...ownValue(output2, 1n)];
}

function activityOf({ id, height, view }: TransactionInfo): Activity {
  const memo = view?.bodyView?.memoView?.memoView;
  return {
    id: toHex(id?.inner),
    height,
    memo: memo?.case === 'visible' ? memo.value.plaintext?.text : undefined,
    changes: total(view?.bodyView?.actionViews.flatMap(changesOf) ?? []),
  };
}

async function readBalances(view: View, signal: AbortSignal): Promise<Holding[]> {
  const holdings = [];
  for await (const { balanceView } of view.balances({ accountFilter: ACCOUNT }, { signal })) {
    if (balanceView) holdings.push(holdingOf(balanceView));
  }
  const stakingTokenFirst = (holding: Holding) => (holding.symbol === 'UM' ? '' : holding.symbol);
  return total(holdings).sort((a, b) => stakingTokenFirst(a).localeCompare(stakingTokenFirst(b)));
}

/** Newest first. Asks only for what came after `known`. */
async function readActivity(view: View, known: Activity[], signal: AbortSignal): Promise<Activity[]> {
  const all = [...known];
  const startHeight = known[0] ? known[0].height + 1n : 0n;
  for await (const { txInfo } of view.transactionInfo({ startHeight }, { signal })) {
    if (txInfo) all.push(activityOf(txInfo));
  }
  return all.sort((a, b) => Number(b.height - a.height)).slice(0, RECENT);
}

/** Runs until the status stream ends or a call fails. */
async function follow(view: View, update: (change: Account) => void, signal: AbortSignal): Promise<void> {
  const { address } = await view.addressByIndex({ addressIndex: ACCOUNT }, { signal });
  update({ address });
  let chainId: string | undefined;
  let activity: Activity[] = [];
  let readAt = 0;
  for await (const status of view.statusStream({}, { signal })) {
    const sync = { height: status.fullSyncHeight, tip: status.latestKnownBlockHeight };
    // While the wallet catches up, heights come faster than balances are worth reading.
    if (sync.height >= sync.tip || Date.now() - readAt > 2000) {
      chainId ??= (await view.appParameters({}, { signal })).parameters?.chainId;
      const balances = await readBalances(view, signal);
      activity = await readActivity(view, activity, signal);
      readAt = Date.now();
      update({ chainId, balances, activity });
    }
    update({ sync, error: undefined });
  }
}

/** Starts over after any failure, so the page recovers when the wallet restarts or is unlocked. Reads are safe to repeat. */
export function useAccount(view: View): Account {
  const [account, setAccount] = useState<Account>({});
  useEffect(() => {
    const unmounted = new AbortController();
    const update = (change: Account) => setAccount(before => ({ ...before, ...change }));
    const run = async () => {
      while (!unmounted.signal.aborted) {
        const attempt = new AbortController();
        await follow(view, update, AbortSignal.any([unmounted.signal, attempt.signal])).catch((error: unknown) => {
          // The client ends a stream that has been quiet for a minute, which is no fault.
          if (codeOf(error) !== 'deadline_exceeded') update({ error: explain(error) });
        });
        attempt.abort();
        await new Promise(resolve => setTimeout(resolve, RETRY_MS));
      }
    };
    void run();
    return () => unmounted.abort();
  }, [view]);
  return account;
}
