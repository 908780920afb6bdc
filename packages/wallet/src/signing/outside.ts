// A transaction that the user has approved, and that waits for a Ledger, an offline signer or the other members.
import { addressAt, effectHashOf, type ViewingKey } from '@gloam/crypto-wasm';
import { formatAddress, formatValue, GloamError, logFailure, type MetadataLookup } from '@gloam/protocol';
import { StalePlan } from '@gloam/protocol/plan';
import { checkSignatures, randomizersOf, reviewOffline, type Share, type Signable } from '@gloam/protocol/signing';
import { checkFor, errorOf, findByKey, type OpenWallet, type OutsideEvent, problemOf } from '@gloam/services';
import { type AtStage, type TransactionRecord, walletIn } from '@gloam/storage';
import { bytesToHex } from '@noble/hashes/utils.js';
import type { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { Mutex } from 'async-mutex';
import type { AskUser } from '../approvals/ask-user.ts';
import type { Uses } from '../core.ts';
import type { SigningSessionId } from '../prompts.ts';
import { confirmQuotes } from './confirm-quotes.ts';
import { createOutsideSigners, type SigningStep } from './outside-signers.ts';

const CHECK_TIMEOUT_MS = 20_000;
const CANCELLED = {
  code: 'permission_denied',
  message: 'The user cancelled the transaction. Nothing was sent.',
} as const;

/** With no `step`, the transaction is no longer waiting to be signed. */
export interface SigningSession {
  step?: SigningStep;
  /** What was approved, to compare with the signer's own screen. */
  lines?: string[];
  problem?: string;
  /** The site that requested the transaction, if it has stopped waiting. Gloam then sends the transaction itself. */
  goneSite?: string;
}

export interface OutsideCommands {
  signingSession(request: SigningSessionId): Promise<SigningSession>;
  answerSigningSession(request: SigningSessionId & { message: string }): Promise<void>;
  /** Drops the members' answers, as when one of them cannot go on. */
  restartSigningSession(request: SigningSessionId): Promise<void>;
  cancelSigningSession(request: SigningSessionId): Promise<void>;
  /** An account's address in hex, to compare with a Ledger's. */
  addressBytes(request: { account: number }): Promise<string>;
}

export const shareOf = async ({ keyring }: Uses<'keyring'>, walletId: string): Promise<Share> =>
  JSON.parse(await keyring.phrase(walletId)) as Share;

export const signableOf = async (plan: TransactionPlan, key: FullViewingKey): Promise<Signable> => ({
  effectHash: await effectHashOf(plan, key),
  randomizers: randomizersOf(plan).flat(),
});

async function linesOf(plan: TransactionPlan, key: ViewingKey, metadataOf: MetadataLookup): Promise<string[]> {
  const { actions, recipients, fee } = await reviewOffline(plan, key, metadataOf);
  const payments = recipients.flatMap(({ isChange, value, address }) =>
    isChange ? [] : `${formatValue(value)} to ${formatAddress(address)}`,
  );
  return [...actions, ...payments, `A fee of ${formatValue(fee)}`];
}

const isSiteGone = ({ holds }: OpenWallet, record: TransactionRecord): boolean =>
  record.origin !== undefined && ![...holds.unsigned].some(({ key }) => key === record.key);

export function outsideCommands(
  core: Uses<'ownOrigin' | 'clock' | 'keyring' | 'wallets'>,
  askUser: AskUser,
): OutsideCommands {
  const { keyring, wallets } = core;
  const mutex = new Mutex();
  const signers = createOutsideSigners(walletId => shareOf(core, walletId));

  async function find({ walletId, key }: SigningSessionId) {
    const wallet = await wallets.open(walletId);
    const records = await wallet.records();
    const found = findByKey(records, key);
    return {
      walletId,
      wallet,
      metadataOf: records.assets.metadataOf,
      record: found?.record,
      dispatch: (event: OutsideEvent) => wallet.engine.dispatch(found!.payment.id, event),
      signer: signers[walletIn(await keyring.contents(), walletId).signer.kind],
    };
  }
  type Waiting = Awaited<ReturnType<typeof find>> & { record: AtStage<'signing'> };

  const change = (id: SigningSessionId, act: (waiting: Waiting) => Promise<unknown>): Promise<void> =>
    mutex.runExclusive(async () => {
      const { record, ...rest } = await find(id);
      if (record?.stage === 'dead') throw errorOf(record.problem);
      if (record?.stage !== 'signing')
        throw new GloamError('failed_precondition', 'This transaction is no longer waiting to be signed.');
      await act({ ...rest, record });
    });

  // A screen reads this after every block, and a large plan takes a while to hash and to review.
  let last: { key: string; effectHash: Uint8Array; lines: string[] } | undefined;
  async function digestOf({ wallet, metadataOf, record: { key, plan } }: Waiting): Promise<NonNullable<typeof last>> {
    if (last?.key === key) return last;
    const lines = await linesOf(plan, wallet.viewingKey, metadataOf).catch(
      logFailure('Could not list what was approved'),
    );
    last = { key, lines: lines ?? [], effectHash: await effectHashOf(plan, wallet.fullViewingKey) };
    return last;
  }

  return {
    async signingSession(id) {
      const { record, ...rest } = await find(id);
      if (!record) return { problem: 'Gloam no longer has this transaction.' };
      if (record.stage !== 'signing') return { problem: 'problem' in record ? record.problem?.message : undefined };
      const isGone = record.origin !== core.ownOrigin && isSiteGone(rest.wallet, record);
      const waiting = { ...rest, record };
      const { effectHash, lines } = await digestOf(waiting);
      return {
        step: await waiting.signer.nextStep({ ...waiting, effectHash }),
        lines,
        goneSite: isGone ? record.origin : undefined,
      };
    },

    answerSigningSession: ({ message, ...id }) =>
      change(id, async waiting => {
        const { wallet, record, signer, dispatch } = waiting;
        const { plan } = record;
        // Errors other than a stale plan are ignored: an unreachable node is no reason to lose the signatures.
        await checkFor({ wallet, signal: AbortSignal.timeout(CHECK_TIMEOUT_MS) }, plan).catch(
          async (error: unknown) => {
            if (!(error instanceof StalePlan)) return;
            await dispatch({ type: 'abandoned', key: id.key, problem: problemOf(error) });
            throw error;
          },
        );
        const effectHash = await effectHashOf(plan, wallet.fullViewingKey);
        const answer = await signer.readAnswer({ ...waiting, effectHash }, message);
        if (!('authorization' in answer)) return dispatch({ type: 'with signer', key: id.key, ...answer });
        const { authorization } = answer;
        await checkSignatures(plan, wallet.fullViewingKey, authorization);
        await confirmQuotes(core, askUser, wallet, record);
        await dispatch({ type: 'signed', key: id.key, authorization, isSiteGone: isSiteGone(wallet, record) });
      }),

    restartSigningSession: id => change(id, ({ dispatch }) => dispatch({ type: 'with signer', key: id.key })),

    cancelSigningSession: id =>
      change(id, ({ dispatch }) => dispatch({ type: 'abandoned', key: id.key, problem: CANCELLED, isByUser: true })),

    addressBytes: async ({ account }) => bytesToHex(addressAt((await wallets.active()).viewingKey, { account }).inner),
  };
}
