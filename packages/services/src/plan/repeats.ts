// Whether a new plan repeats something. A person may mean to pay the same twice, so this only leads to warnings.
import type { Repeats } from '@gloam/protocol/plan/warnings/case';
import { type Contents, contentsOf, doSameThing, payeeOf } from '../payments/contents.ts';
import type { Candidate } from '../payments/once.ts';
import { recordsIn, seemsSpent, type Snapshot } from '../payments/snapshot.ts';
import { conflicts, doubtsIn, isInBlock, isInDoubt, isOnItsWay } from '../payments/stages.ts';
import { unrecordedAfter } from '../state/paid.ts';
import type { Records } from '../state/records.ts';
import { heightAgo, knownHeight, type OpenWallet } from '../state/wallet.ts';

const LATELY_SECONDS = 7 * 86_400;
/** The node's tip runs a little ahead of a wallet that keeps up. */
const BLOCKS_BEHIND = 10n;

const transfersOf = (contents: Contents): Contents => ({ ...contents, items: contents.items.filter(payeeOf) });

function lacksHistory(wallet: OpenWallet, records: Records, after: number): boolean {
  const status = wallet.status();
  if (status?.state !== 'synced' && (status?.tip === undefined || status.state === 'node_stale')) return true;
  const isBehind = knownHeight(wallet, records) - (records.height ?? 0n) > BLOCKS_BEHIND;
  return isBehind || [...records.missing.values()].some(height => height > after);
}

export async function repeatsOf(
  wallet: OpenWallet,
  candidate: Candidate,
  snapshot: Records & Snapshot,
  isLink: boolean,
): Promise<Repeats> {
  const contents = contentsOf(candidate, snapshot.viewingKey);
  const transfers = transfersOf(contents);
  const payees = new Set(transfers.items.map(payeeOf));
  const stored = recordsIn(snapshot).map(({ record }) => ({ record, theirs: contentsOf(record, snapshot.viewingKey) }));

  const after = isLink ? 0 : heightAgo(wallet, snapshot, LATELY_SECONDS);
  const earlier = stored.filter(({ record }) =>
    isInBlock(record) ? record.height > after : isInDoubt(record) && seemsSpent(record, snapshot),
  );
  const history = payees.size > 0 ? await unrecordedAfter(wallet, after) : [];
  // A link's memo is the payee's to choose, and its address is made for the one request.
  const isSame = (other: Contents) => doSameThing(isLink ? { ...transfers, memo: other.memo } : transfers, other);
  const wasPaid = [...earlier.map(({ theirs }) => theirs), ...history].some(isSame);

  const replaces = doubtsIn(snapshot).flatMap(({ record }) => {
    if (seemsSpent(record, snapshot)) return [];
    const isSameThing = doSameThing(contents, contentsOf(record, snapshot.viewingKey));
    if (conflicts(record, candidate)) return true;
    return isSameThing || record.doubt === 'silent' || record.doubt === 'disputed' ? false : [];
  });
  return {
    replaces,
    isOnItsWay: stored.some(
      ({ record, theirs }) =>
        isOnItsWay(record) && (doSameThing(contents, theirs) || theirs.items.some(item => payees.has(payeeOf(item)))),
    ),
    paid: wasPaid
      ? isLink
        ? 'link'
        : 'lately'
      : payees.size > 0 && lacksHistory(wallet, snapshot, after)
        ? 'unknown'
        : undefined,
  };
}
