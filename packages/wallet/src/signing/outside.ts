// A transaction that the user has approved, and that waits for a Ledger, an offline signer or the other members.
import { addressAt, effectHashOf, type ViewingKey } from '@gloam/crypto-wasm';
import { formatAddress, formatValue, GloamError, type MetadataLookup } from '@gloam/protocol';
import { StalePlan } from '@gloam/protocol/plan';
import {
  authorizationOf,
  checkSignatures,
  denominationsIn,
  formatRequest,
  LEDGER,
  NOTHING_GATHERED,
  parseReply,
  randomizersOf,
  reviewAlone,
  roundOf,
  type Share,
  type Signable,
  signaturesFrom,
  takeAnswer,
} from '@gloam/protocol/signing';
import { checkFor, errorOf, findByKey, type OpenWallet, type OutsideEvent, problemOf } from '@gloam/services';
import { type AtStage, type TransactionRecord, walletIn } from '@gloam/storage';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import type { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type {
  AuthorizationData,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { Mutex } from 'async-mutex';
import type { AskUser } from '../approvals/ask-user.ts';
import type { Uses } from '../core.ts';
import type { SigningSessionId } from '../prompts.ts';
import { confirmQuotes } from './confirm-quotes.ts';

const CHECK_TIMEOUT_MS = 20_000;
const CANCELLED = {
  code: 'permission_denied',
  message: 'The user cancelled the transaction. Nothing was sent.',
} as const;

/** What the user must do next. Bytes are in hex. */
export type SigningStep =
  | { signer: 'ledger'; plan: string; denominations: string[]; address: string }
  | { signer: 'offline'; request: string }
  | ({ signer: 'threshold'; needed: number; hasTournamentVote: boolean } & ReturnType<typeof roundOf>);

/** With no `step`, it is no longer waiting. */
export interface SigningSession {
  step?: SigningStep;
  /** What was approved, to compare with the signer's own screen. */
  lines?: string[];
  problem?: string;
  /** The site that asked for it, if that has stopped waiting. Gloam then sends it. */
  goneSite?: string;
}

export interface OutsideCommands {
  signingSession(request: SigningSessionId): Promise<SigningSession>;
  /** A Ledger's signatures come in the form of an offline signer's reply. */
  answerSigningSession(request: SigningSessionId & { message: string }): Promise<void>;
  /** Drops the members' answers, as when one of them cannot go on. */
  restartSigningSession(request: SigningSessionId): Promise<void>;
  cancelSigningSession(request: SigningSessionId): Promise<void>;
  /** In hex, for a Ledger to be compared with. */
  addressBytes(request: { account: number }): Promise<string>;
}

export const shareOf = async ({ keyring }: Uses<'keyring'>, walletId: string): Promise<Share> =>
  JSON.parse(await keyring.phrase(walletId)) as Share;

export const signableOf = async (plan: TransactionPlan, key: FullViewingKey): Promise<Signable> => ({
  effectHash: await effectHashOf(plan, key),
  randomizers: randomizersOf(plan).flat(),
});

async function linesOf(plan: TransactionPlan, key: ViewingKey, metadataOf: MetadataLookup): Promise<string[]> {
  const { actions, recipients, fee } = await reviewAlone(plan, key, metadataOf);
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

  async function find({ walletId, key }: SigningSessionId) {
    const wallet = await wallets.open(walletId);
    const records = await wallet.records();
    const found = findByKey(records, key);
    return {
      wallet,
      assets: records.assets,
      record: found?.record,
      dispatch: (event: OutsideEvent) => wallet.engine.dispatch(found!.payment.id, event),
      kind: walletIn(await keyring.contents(), walletId).signer.kind,
    };
  }
  type Waiting = Awaited<ReturnType<typeof find>> & { record: AtStage<'signing'>; plan: TransactionPlan };

  const change = (id: SigningSessionId, act: (waiting: Waiting) => Promise<unknown>): Promise<void> =>
    mutex.runExclusive(async () => {
      const { record, ...rest } = await find(id);
      if (record?.stage === 'dead') throw errorOf(record.problem);
      if (record?.stage !== 'signing')
        throw new GloamError('failed_precondition', 'This transaction is no longer waiting to be signed.');
      await act({ ...rest, record, plan: record.plan });
    });

  // A screen asks again and again, and a large plan takes a while to hash and to read.
  let last: { key: string; effectHash: Uint8Array; lines: string[] } | undefined;
  async function digestOf({ wallet, assets, record: { key }, plan }: Waiting): Promise<NonNullable<typeof last>> {
    if (last?.key === key) return last;
    const lines = await linesOf(plan, wallet.viewingKey, assets.metadataOf).catch(() => []);
    last = { key, lines, effectHash: await effectHashOf(plan, wallet.fullViewingKey) };
    return last;
  }

  // The share is a secret, and is not opened each time that a screen asks.
  const thresholds = new Map<string, number>();
  const thresholdOf = async (id: string): Promise<number> =>
    thresholds.get(id) ?? thresholds.set(id, (await shareOf(core, id)).threshold).get(id)!;

  async function stepFor(waiting: Waiting, walletId: string): Promise<SigningStep> {
    const { wallet, assets, record, plan, kind } = waiting;
    const denominations = denominationsIn(plan, assets.metadataOf);
    if (kind === 'ledger') {
      const fitting = denominations.filter(each => utf8ToBytes(each).length <= LEDGER.denominationBytes);
      const address = bytesToHex(addressAt(wallet.viewingKey, { account: 0 }).inner);
      return {
        signer: kind,
        plan: bytesToHex(plan.toBinary()),
        denominations: fitting.slice(0, LEDGER.denominations),
        address,
      };
    }
    if (kind !== 'threshold') {
      const { effectHash } = await digestOf(waiting);
      return { signer: 'offline', request: formatRequest({ plan, denominations, effectHash }) };
    }
    return {
      signer: kind,
      needed: (await thresholdOf(walletId)) - 1,
      hasTournamentVote: plan.actions.some(({ action }) => action.case === 'actionLiquidityTournamentVote'),
      ...roundOf(plan, record.gathering ?? NOTHING_GATHERED),
    };
  }

  /** Gives the signatures, once this answer completes them. */
  async function gather(
    { wallet, record, plan, dispatch }: Waiting,
    share: Share,
    message: string,
  ): Promise<AuthorizationData | undefined> {
    const signable = await signableOf(plan, wallet.fullViewingKey);
    const gathering = takeAnswer(share, signable, record.gathering ?? NOTHING_GATHERED, message);
    const signatures = signaturesFrom(share, signable, gathering);
    if (signatures)
      return authorizationOf(
        signable.effectHash,
        randomizersOf(plan).map(({ length }) => signatures.splice(0, length)),
      );
    await dispatch({ type: 'with signer', key: record.key, gathering });
    return undefined;
  }

  return {
    async signingSession(id) {
      const { record, ...rest } = await find(id);
      if (!record) return { problem: 'Gloam no longer has this transaction.' };
      if (record.stage !== 'signing') return { problem: 'problem' in record ? record.problem?.message : undefined };
      const isGone = record.origin !== core.ownOrigin && isSiteGone(rest.wallet, record);
      const waiting = { ...rest, record, plan: record.plan };
      return {
        step: await stepFor(waiting, id.walletId),
        lines: (await digestOf(waiting)).lines,
        goneSite: isGone ? record.origin : undefined,
      };
    },

    answerSigningSession: ({ message, ...id }) =>
      change(id, async waiting => {
        const { wallet, record, plan, kind, dispatch } = waiting;
        // A node that does not answer is no reason to lose the signatures.
        await checkFor({ wallet, signal: AbortSignal.timeout(CHECK_TIMEOUT_MS) }, plan).catch(
          async (error: unknown) => {
            if (!(error instanceof StalePlan)) return;
            await dispatch({ type: 'abandoned', key: id.key, problem: problemOf(error) });
            throw error;
          },
        );
        const authorization =
          kind === 'threshold' ? await gather(waiting, await shareOf(core, id.walletId), message) : parseReply(message);
        if (!authorization) return;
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
