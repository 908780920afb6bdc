// What an event does to one transaction. An event that does not fit its stage changes nothing.
//
//   signing → signed → proved → sent → in block → paid
//      └─────────┴────────┴───────┴→ in doubt ┴──→ dead
import { GloamError } from '@gloam/protocol';
import type { AtStage, Problem, RecordHead, TransactionRecord } from '@gloam/storage';
import type { Outcome, PaymentEvent } from './events.ts';
import { expiryOf, hasEnded, isOutstanding, type Outstanding } from './stages.ts';

/**
 * How long Gloam keeps trying to send. After this the user may have given up, and a late payment would surprise them.
 */
export const GIVE_UP_MS = 600_000;
/** A large transaction gets this much longer for each proof. */
const PROOF_MS = 5000;
/** Long enough for a site to broadcast what it was given. */
const SITE_TIMEOUT_MS = 10_000;
/** Gloam's own signer takes only a moment, so a transaction still unsigned after this long has lost its thread. */
const SIGNING_MS = 60_000;

const notPaid = (message: string): Problem => ({ code: 'aborted', message });
const CLOSED = notPaid('Gloam was closed before it had sent this, so nothing was paid.');
const SITE_LEFT = notPaid('The site stopped waiting before it was given this, so nothing was paid.');
const OUTSPENT = notPaid(
  'This was not paid. Another transaction used its money first: a note or swap in it has been spent.',
);

type Unsent = AtStage<'signing' | 'signed' | 'proved'>;

const headOf = ({ key, nullifiers, rows, origin }: RecordHead, time: number) => ({
  key,
  nullifiers,
  rows,
  origin,
  time,
});

const isUnsent = (record: TransactionRecord): record is Unsent => !isOutstanding(record) && !hasEnded(record);

/** The fields that every outstanding stage has. */
function outstandingFields(record: AtStage<'signed' | 'proved'> | Outstanding, now: number) {
  return {
    ...headOf(record, now),
    plan: record.plan,
    authorization: record.authorization,
    ...(record.stage !== 'signed' && { transaction: record.transaction, id: record.id }),
    ...(isOutstanding(record) ? { nodes: record.nodes, unspentAt: record.unspentAt } : { nodes: [] }),
  };
}

/** The fields that `paid` and `dead` both have. */
function endedFields(record: Unsent | Outstanding, now: number) {
  const transaction = isOutstanding(record) && !record.plan ? record.transaction : undefined;
  return { ...headOf(record, now), plan: record.plan, transaction };
}

const inDoubt = (
  record: Parameters<typeof outstandingFields>[0],
  now: number,
  doubt: AtStage<'in doubt'>['doubt'],
  problem?: Problem,
): TransactionRecord => ({ ...outstandingFields(record, now), stage: 'in doubt', doubt, problem });

/** Once a site has the signatures it can send the transaction by itself, so only the chain can end it. */
function giveUp(record: Unsent, now: number, problem: Problem): TransactionRecord {
  if (record.stage !== 'signing' && record.isHandedOver) return inDoubt(record, now, 'kept');
  return { ...endedFields(record, now), stage: 'dead', problem };
}

function afterTime(record: TransactionRecord, now: number): TransactionRecord {
  // The clock may have been set back.
  const age = Math.abs(now - record.time);
  switch (record.stage) {
    case 'signing':
      return record.isOutside || age < SIGNING_MS ? record : giveUp(record, now, CLOSED);
    case 'signed':
      return age < GIVE_UP_MS + PROOF_MS * record.plan.actions.length ? record : giveUp(record, now, CLOSED);
    case 'proved': {
      if (record.isForSite) return age < SITE_TIMEOUT_MS ? record : giveUp(record, now, SITE_LEFT);
      if (age >= GIVE_UP_MS) return giveUp(record, now, CLOSED);
      const { transaction, id } = record;
      return { ...outstandingFields(record, now), stage: 'sent', transaction, id, answer: 'awaited' };
    }
    case 'sent':
      return age < GIVE_UP_MS ? record : inDoubt(record, now, 'silent');
    default:
      return record;
  }
}

/**
 * Whether the user was told that the transaction is in doubt. `kept` does not count: it is no surprise if a site sends
 * its transaction late, through another node.
 */
const wasInDoubt = (record: Outstanding): boolean =>
  record.stage === 'in block' ? record.wasInDoubt : record.stage === 'in doubt' && record.doubt !== 'kept';

function afterProof(record: Outstanding, outcome: Outcome, now: number): TransactionRecord {
  const dead = { ...endedFields(record, now), stage: 'dead', id: record.id } as const;
  const { height } = outcome;
  switch (outcome.is) {
    case 'paid':
      return { ...endedFields(record, now), stage: 'paid', id: outcome.id, height, wasInDoubt: wasInDoubt(record) };
    case 'outspent':
      return { ...dead, problem: OUTSPENT, outspent: { nullifier: outcome.nullifier, height } };
    case 'expired': {
      const problem = notPaid(`The transaction expired at block ${expiryOf(record)}. Nothing was paid.`);
      return { ...dead, problem, unspentAt: { nullifier: outcome.nullifier, height } };
    }
    case 'unspent': {
      const unspent = { ...record, unspentAt: { nullifier: outcome.nullifier, height } };
      return record.stage === 'in block' && record.height <= height ? inDoubt(unspent, now, 'disputed') : unspent;
    }
  }
}

/** Throws if the transaction has been abandoned, so that a caller who is about to act on it finds out. */
function refuseIfDead(record: TransactionRecord): TransactionRecord {
  if (record.stage === 'dead') throw new GloamError(record.problem.code, record.problem.message);
  return record;
}

export function advance(record: TransactionRecord, event: PaymentEvent, now: number): TransactionRecord {
  switch (event.type) {
    case 'with signer':
      if (record.stage !== 'signing') return refuseIfDead(record);
      return { ...record, isOutside: true, gathering: event.gathering };

    case 'signed': {
      if (record.stage !== 'signing') return refuseIfDead(record);
      const { plan, isOutside } = record;
      const isForSite = record.isForSite && !event.isSiteGone;
      const { authorization } = event;
      return {
        ...headOf(record, now),
        stage: 'signed',
        plan,
        authorization,
        isForSite,
        isOutside,
        isHandedOver: false,
      };
    }

    case 'proved': {
      // The computer may have slept while it proved.
      const timely = afterTime(record, now);
      if (timely.stage !== 'signed') return timely;
      return afterTime({ ...timely, stage: 'proved', time: now, transaction: event.transaction, id: event.id }, now);
    }

    case 'handed over':
      if (record.stage !== 'signed' && record.stage !== 'proved') return refuseIfDead(record);
      return record.isHandedOver ? record : { ...record, isHandedOver: true };

    case 'site left':
      // A site that has the signatures may still ask for the transaction, so proving continues.
      if (record.stage !== 'signed' && record.stage !== 'proved') return record;
      return record.isForSite && !record.isHandedOver ? giveUp(record, now, SITE_LEFT) : record;

    case 'abandoned':
      return isUnsent(record) ? giveUp(record, now, event.problem) : record;

    case 'broadcast': {
      if (record.stage !== 'signed' && record.stage !== 'proved' && record.stage !== 'in doubt') return record;
      const { transaction, id } = event;
      return { ...outstandingFields(record, now), stage: 'sent', transaction, id, answer: 'awaited' };
    }

    case 'offering':
    case 'may ask':
      if (!isOutstanding(record) || record.nodes.includes(event.node)) return record;
      return { ...record, nodes: [...record.nodes, event.node] };

    case 'node answered':
      return record.stage === 'sent' && record.answer !== event.answer ? { ...record, answer: event.answer } : record;

    case 'node refused':
      return record.stage === 'sent' ? inDoubt(record, now, 'refused', event.problem) : record;

    case 'block seen': {
      if (record.stage !== 'sent' && record.stage !== 'in doubt') return record;
      const { id, height } = event;
      if (height <= (record.unspentAt?.height ?? -1)) return record;
      return { ...outstandingFields(record, now), stage: 'in block', id, height, wasInDoubt: wasInDoubt(record) };
    }

    case 'block undone':
      return record.stage === 'in block' ? inDoubt(record, now, 'disputed') : record;

    case 'state proved':
      return isOutstanding(record) ? afterProof(record, event.outcome, now) : record;

    case 'time passed':
      return afterTime(record, now);

    case 'approved':
    case 'claim planned':
    case 'claim failed':
    case 'dismissed':
      return record;
  }
}

/** Marks `record` as dead if it spends a note that `paid`, a transaction of the same payment, has spent. */
export function outspentBy(record: TransactionRecord, paid: AtStage<'paid'>, now: number): TransactionRecord {
  const nullifier = record.nullifiers.find(each => paid.nullifiers.includes(each));
  if (nullifier === undefined || hasEnded(record)) return record;
  return {
    ...endedFields(record, now),
    stage: 'dead',
    problem: OUTSPENT,
    outspent: { nullifier, height: paid.height },
  };
}
