// Whether a new plan repeats something. A person may mean to pay the same twice, so this only leads to warnings.
import type { Repeats } from '@gloam/protocol/plan';
import { type Contents, contentsOf, doSameThing, payeeOf } from '../payments/contents.ts';
import type { Candidate } from '../payments/once.ts';
import { recordsIn, seemsSpent, type Snapshot } from '../payments/snapshot.ts';
import { conflicts, doubtsIn, isInBlock, isInDoubt, isOnItsWay } from '../payments/stages.ts';
import { paymentName } from '../payments/name.ts';
import { subjectOf } from '../payments/subject.ts';
import { unrecordedAfter } from '../state/paid.ts';
import type { Records } from '../state/records.ts';
import { heightAgo, knownHeight, type OpenWallet } from '../state/wallet.ts';

/** Why a plan was made, as far as the wallet's own screens know. */
export interface Purpose {
  /** The plan pays a payment link. */
  isLink?: boolean;
  isCancellation?: boolean;
  /** The plan retries a payment that began at this height. */
  retriesSince?: number;
}

const RECENT_SECONDS = 7 * 86_400;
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
  { isLink, isCancellation, retriesSince }: Purpose,
): Promise<Repeats> {
  const contents = contentsOf(candidate, snapshot.viewingKey);
  const transfers = transfersOf(contents);
  const payees = new Set(transfers.items.map(payeeOf));
  const stored = recordsIn(snapshot).map(({ record }) => ({ record, theirs: contentsOf(record, snapshot.viewingKey) }));

  async function paidAfter(height: number): Promise<Contents[]> {
    const earlier = stored.filter(({ record }) =>
      isInBlock(record) ? record.height > height : isInDoubt(record) && seemsSpent(record, snapshot),
    );
    const history = payees.size > 0 ? await unrecordedAfter(wallet, height) : [];
    return [...earlier.map(({ theirs }) => theirs), ...history];
  }
  const isSame = (other: Contents) => doSameThing(transfers, other);
  const isSameButForMemo = (other: Contents) => doSameThing({ ...transfers, memo: other.memo }, other);

  async function whatWasPaid(): Promise<Repeats['paid']> {
    const after = isLink ? 0 : heightAgo(wallet, snapshot, RECENT_SECONDS);
    // The payee chooses a link's memo, and makes its address for that one request, so the memo is ignored.
    if ((await paidAfter(after)).some(isLink ? isSameButForMemo : isSame)) return isLink ? 'link' : 'lately';
    if (retriesSince !== undefined && (await paidAfter(retriesSince)).some(isSameButForMemo)) return 'meanwhile';
    return payees.size > 0 && lacksHistory(wallet, snapshot, after) ? 'unknown' : undefined;
  }

  const naming = { ...snapshot, metadataOf: snapshot.assets.metadataOf };
  const doubts = doubtsIn(snapshot).flatMap(({ payment, record }): Repeats['doubts'] => {
    if (seemsSpent(record, snapshot)) return [];
    const isSameThing = doSameThing(contents, contentsOf(record, snapshot.viewingKey));
    const name = paymentName({ title: payment.title, ...subjectOf(payment, naming) });
    if (conflicts(record, candidate)) {
      // An earlier cancellation spends a note of the transaction that it cancels, which has its own warning.
      if (record.rows.length === 0) return [];
      if (isCancellation) return [{ name, effect: 'cancels' }];
      return [{ name, effect: isSameThing ? 'retries' : 'displaces' }];
    }
    return isSameThing || record.doubt === 'silent' || record.doubt === 'disputed' ? [{ name, effect: 'none' }] : [];
  });
  return {
    doubts,
    isOnItsWay: stored.some(
      ({ record, theirs }) =>
        isOnItsWay(record) && (doSameThing(contents, theirs) || theirs.items.some(item => payees.has(payeeOf(item)))),
    ),
    paid: await whatWasPaid(),
  };
}
