// Runs in the engine. The effects that take a transaction from its approval to a node.
import { assembleTransaction } from '@gloam/crypto-wasm';
import { StalePlan } from '@gloam/protocol/plan';
import { transactionId } from '@gloam/protocol';
import { DamagedDatabase, idOf } from '@gloam/storage';
import { findByKey, seemsSpent, spentAt } from '../payments/snapshot.ts';
import { checkFor } from '../plan/check.ts';
import { changes, waitFor } from '../state/changes.ts';
import { offer } from './offer.ts';
import { problemOf } from './problem.ts';
import type { Work } from './work.ts';

const STALE_CHECK_MS = 60_000;

/**
 * Abandons a plan that goes stale. An external signer may take days, and should not be asked to sign what can no longer
 * land.
 */
export const watchPlan: Work = async (record, context) => {
  const { wallet, signal, dispatch } = context;
  if (record.stage !== 'signing') return;
  let checkedAt = wallet.now();
  for await (const _change of changes(wallet, signal, 1000)) {
    const isDue = Math.abs(wallet.now() - checkedAt) >= STALE_CHECK_MS || seemsSpent(record, await wallet.records());
    if (!isDue || wallet.status()?.state !== 'synced') continue;
    checkedAt = wallet.now();
    // Other errors are ignored. An unreachable node is no reason to abandon the plan, and the check is repeated.
    const error = await checkFor(context, record.plan).catch((thrown: unknown) => thrown);
    if (error instanceof StalePlan) await dispatch({ type: 'abandoned', key: record.key, problem: problemOf(error) });
  }
};

export const prove: Work = async (record, { wallet, signal, dispatch }) => {
  if (record.stage !== 'signed') return;
  const { key, plan, authorization, isOutside } = record;
  const isSynced = () => wallet.status()?.state === 'synced';
  // External signatures may reach a wallet that has been closed for days, whose tree would give an old anchor.
  if (isOutside && !isSynced()) await waitFor(wallet, signal, () => Promise.resolve(isSynced() || undefined));
  let transaction;
  try {
    transaction = await assembleTransaction({ plan, authorization, ...(await wallet.engine.prove(plan, { signal })) });
  } catch (error) {
    // While sync is rebuilding the database, a note may only seem to be missing. Throwing makes the owner retry.
    const isFilling =
      error instanceof DamagedDatabase || (!isSynced() && problemOf(error).code === 'failed_precondition');
    if (signal.aborted || isFilling) throw error;
    return dispatch({ type: 'abandoned', key, problem: problemOf(error) });
  }
  await dispatch({ type: 'proved', key, transaction, id: idOf(transactionId(transaction)) });
};

export const keepOffering: Work = async ({ key }, context) => {
  const { wallet, dispatch } = context;
  // An earlier run of this effect may have sent the transaction, so the record is read again.
  const { record } = findByKey(await wallet.records(), key) ?? {};
  if (record?.stage !== 'sent') return;
  const { id, transaction, nullifiers } = record;
  /** While the scan shows the transaction's notes as unspent, no block includes it, whatever the node claims. */
  async function mayBeIncluded(): Promise<boolean> {
    const records = await wallet.records();
    return nullifiers.every(nullifier => spentAt(nullifier, records) !== 0);
  }
  const answers = offer(context, {
    id,
    transaction,
    isFirst: record.nodes.length === 0,
    beforeSending: node => dispatch({ type: 'offering', key, node }),
    isWorthAsking: async () => wallet.status()?.state === 'synced' && (await mayBeIncluded()),
  });
  let storedAnswer: string = record.answer;
  for await (const answer of answers) {
    if (answer.is === 'refused') await dispatch({ type: 'node refused', key, problem: problemOf(answer.error) });
    else if (answer.is === 'included') {
      if (await mayBeIncluded()) await dispatch({ type: 'block seen', key, id, height: answer.height });
    } else if (answer.is !== 'awaited' && answer.is !== storedAnswer) {
      await dispatch({ type: 'node answered', key, answer: answer.is });
      storedAnswer = answer.is;
    }
  }
};
