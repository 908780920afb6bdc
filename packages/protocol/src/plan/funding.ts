// Decides which notes pay for an intent, in which asset the fee is paid, and what comes back as change.
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { FeeTier_Tier, type GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import {
  assetKey,
  canonicalAssetId,
  feeAssetOf,
  formatValue,
  isReceipt,
  type Quantity,
  quantityOf,
  STAKING_TOKEN_ID,
} from '../assets.ts';
import { GloamError } from '../errors.ts';
import { addGas, baseFee, type Gas, gasOf, OUTPUT_GAS, SPEND_GAS, tierFee } from '../gas.ts';
import { type Flow, withFlowDenoms } from './actions/flows.ts';
import { flowsOf } from './actions/index.ts';
import { withClaimFee } from './actions/swaps.ts';
import { explainDust, isDust } from './dust.ts';
import type { Intent, Payment } from './request.ts';
import { notesByAsset, selectNotes, type Spendable, totalOf } from './select-notes.ts';
import type { PlannerState } from './state.ts';

interface Shortfall {
  account: number;
  have: Quantity;
  need: bigint;
  /** The part of `need` that is the fee. */
  fee: bigint;
}

export class InsufficientFunds extends GloamError {
  override name = 'InsufficientFunds';
  readonly shortfall: Shortfall;

  constructor(shortfall: Shortfall, dust: Spendable[] = []) {
    const { account, have, need, fee } = shortfall;
    let purpose = '';
    if (fee !== 0n) purpose = fee === need ? ' for its fee' : ' with its fee';
    const needed = formatValue({ ...have, amount: need });
    // Dapps detect this error by the words "insufficient funds".
    const figures = isReceipt(have.metadata)
      ? `Account ${account} does not hold ${needed}`
      : `Account ${account} holds ${formatValue(have)}, but this needs ${needed}${purpose}`;
    super(
      'failed_precondition',
      `There are insufficient funds. ${figures}.${dust.length > 0 ? ` ${explainDust(dust, have)}` : ''}`,
      {
        reason: {
          kind: 'insufficient funds',
          account,
          assetId: have.assetId,
          available: have.amount,
          required: need,
          fee,
        },
      },
    );
    this.shortfall = shortfall;
  }
}

export interface Funding {
  spends: Spendable[];
  /** The payments, then the change. */
  outputs: Payment[];
  /** The intent's actions, with each swap's claim prepaid in the fee's asset. */
  actions: ActionPlan[];
  fee: { assetId: AssetId; amount: bigint };
}

/** The spends and outputs chosen so far. */
type Draft = Pick<Funding, 'spends' | 'outputs'>;

/** An attempt to fund an intent with the fee in one asset. */
interface FundingAttempt {
  intent: Intent;
  state: PlannerState;
  prices: GasPrices;
  feeAsset: AssetId;
  actions: ActionPlan[];
  gas: Gas;
  renewed: Spendable[];
  /** What the payments, the actions and the renewed notes add to the value balance or take from it. */
  flows: Flow[];
  /** Notes of the fee's asset that are not worth spending. */
  dust: Spendable[];
  /** The notes of an asset that are still available for selection. */
  notesOf: (assetId: AssetId) => Spendable[];
}

function createAttempt(
  intent: Intent,
  state: PlannerState,
  byAsset: Map<string, Spendable[]>,
  prices: GasPrices,
): FundingAttempt {
  const tier = 'tier' in intent.fee ? intent.fee.tier : FeeTier_Tier.LOW;
  const actions = intent.actions.map(action => withClaimFee(action, prices, tier));
  const isRenewed = ({ record }: Spendable) => intent.renews.has(record.position);
  const renewed = [...byAsset.values()].flat().filter(isRenewed);
  const flows = [
    ...intent.payments.map(({ assetId, amount }) => ({ assetId, amount: -amount })),
    ...actions.flatMap(flowsOf),
    ...renewed.map(({ record, amount }) => ({ assetId: canonicalAssetId(record.note?.value?.assetId), amount })),
  ];
  const feeAsset = feeAssetOf(prices);
  const others = (assetId: AssetId) => byAsset.get(assetKey(assetId))?.filter(note => !isRenewed(note)) ?? [];
  // A manual fee does not grow with each note spent, so dust is only excluded under a fee tier.
  const isLeftOut = (note: Spendable) => 'tier' in intent.fee && isDust(note, prices, tier);
  const notesOf = (assetId: AssetId) =>
    assetId.equals(feeAsset) ? others(assetId).filter(note => !isLeftOut(note)) : others(assetId);
  const dust = others(feeAsset).filter(isLeftOut);
  return { intent, state, prices, feeAsset, actions, gas: gasOf(actions), renewed, flows, dust, notesOf };
}

const gasWith = ({ gas }: FundingAttempt, { spends, outputs }: Draft, moreSpends = 0, moreOutputs = 0): Gas =>
  addGas(addGas(gas, SPEND_GAS, spends.length + moreSpends), OUTPUT_GAS, outputs.length + moreOutputs);

const feeFor = ({ intent: { fee }, prices }: FundingAttempt, gas: Gas): bigint =>
  'tier' in fee ? tierFee(gas, prices, fee.tier) : fee.amount;

/** The amount of an asset that the spends must cover, before the fee. Negative if more arrives than leaves. */
const owedIn = ({ flows }: FundingAttempt, assetId: AssetId): bigint =>
  -totalOf(flows.filter(flow => flow.assetId.equals(assetId)));

function insufficientFunds(attempt: FundingAttempt, assetId: AssetId, need: bigint, fee: bigint): InsufficientFunds {
  const have = quantityOf(
    totalOf(attempt.notesOf(assetId)),
    assetId,
    withFlowDenoms(attempt.state.metadataOf, attempt.flows),
  );
  return new InsufficientFunds(
    { account: attempt.intent.account, have, need, fee: fee < need ? fee : need },
    assetId.equals(attempt.feeAsset) ? attempt.dust : [],
  );
}

/** Adds notes of one asset to a draft, with an output for the change if there is any. */
const addSpends = (
  { intent }: FundingAttempt,
  draft: Draft,
  assetId: AssetId,
  notes: Spendable[],
  change: bigint,
): Draft => ({
  spends: [...draft.spends, ...notes],
  outputs: change > 0n ? [...draft.outputs, { address: intent.ownAddress, assetId, amount: change }] : draft.outputs,
});

/**
 * Balances every asset except the fee asset. That one comes last, because the others' spends and outputs raise the fee.
 */
function draftWithoutFee(attempt: FundingAttempt): Draft {
  let draft: Draft = { spends: attempt.renewed, outputs: attempt.intent.payments };
  for (const assetId of new Map(attempt.flows.map(({ assetId }) => [assetKey(assetId), assetId])).values()) {
    if (assetId.equals(attempt.feeAsset)) continue;
    const owed = owedIn(attempt, assetId);
    const notes = selectNotes(attempt.notesOf(assetId), () => owed);
    if (!notes) throw insufficientFunds(attempt, assetId, owed, 0n);
    draft = addSpends(attempt, draft, assetId, notes, totalOf(notes) - owed);
  }
  return draft;
}

/** A shortfall in the fee asset is returned instead of thrown, because another fee asset may succeed. */
function tryFunding(attempt: FundingAttempt): Funding | InsufficientFunds {
  const { feeAsset: assetId, actions } = attempt;
  const draft = draftWithoutFee(attempt);
  const feeWith = (spends: number, changes = 0) => feeFor(attempt, gasWith(attempt, draft, spends, changes));
  const held = attempt.notesOf(assetId);
  const owed = owedIn(attempt, assetId);
  const feeWithAll = feeWith(Math.max(held.length, 1));

  const [whole] = attempt.intent.sendsAll ? attempt.intent.payments : [];
  if (whole?.assetId.equals(assetId)) {
    const amount = whole.amount - totalOf(attempt.dust) - feeWithAll;
    if (amount <= 0n) return insufficientFunds(attempt, assetId, feeWithAll + 1n, feeWithAll);
    const outputs = draft.outputs.map(output => (output === whole ? { ...whole, amount } : output));
    return { spends: [...draft.spends, ...held], outputs, actions, fee: { assetId, amount: feeWithAll } };
  }

  const notes = selectNotes(held, count => owed + feeWith(count));
  if (!notes) return insufficientFunds(attempt, assetId, owed + feeWithAll, feeWithAll);
  // A surplus that would not pay for its own change output goes to the fee.
  const surplus = totalOf(notes) - owed;
  const feeWithChange = feeWith(notes.length, 1);
  const amount = surplus < feeWithChange ? surplus : feeWithChange;
  return { ...addSpends(attempt, draft, assetId, notes, surplus - amount), actions, fee: { assetId, amount } };
}

/**
 * Whether the account could pay the fees in this asset if it sent none of it. If not, it holds only dust of the asset.
 */
function coversFee(attempt: FundingAttempt): boolean {
  const draft = draftWithoutFee(attempt);
  const kept = attempt.flows.filter(flow => flow.assetId.equals(attempt.feeAsset) && (flow.amount > 0n || flow.isFee));
  const needed = (count: number) => feeFor(attempt, gasWith(attempt, draft, count)) - totalOf(kept);
  return selectNotes(attempt.notesOf(attempt.feeAsset), needed) !== undefined;
}

/**
 * Funds swap claims from their prepaid fees alone, if those suffice. Such a plan spends no note and so needs no
 * signature, which dapps rely on.
 */
function prepaidClaims(attempt: FundingAttempt): Funding | undefined {
  const { intent, actions, feeAsset: assetId } = attempt;
  if (intent.payments.length > 0 || intent.renews.size > 0) return undefined;
  if (!actions.every(({ action }) => action.case === 'swapClaim')) return undefined;
  const amount = totalOf(attempt.flows);
  if (!attempt.flows.every(flow => flow.assetId.equals(assetId)) || amount < baseFee(attempt.gas, attempt.prices))
    return undefined;
  return { spends: [], outputs: [], actions, fee: { assetId, amount } };
}

/** The fee asset is public, so the fee is paid in the staking token whenever the account has more than dust of it. */
function fundAtTier(inStakingToken: FundingAttempt, others: FundingAttempt[]): Funding | InsufficientFunds {
  const prepaid = [inStakingToken, ...others].map(prepaidClaims).find(Boolean);
  if (prepaid) return prepaid;
  const usual = tryFunding(inStakingToken);
  if (!(usual instanceof InsufficientFunds) || coversFee(inStakingToken)) return usual;

  // Prefer an asset that the transaction moves anyway, since it needs no extra spend or change output.
  const moves = (attempt: FundingAttempt) =>
    Number(attempt.flows.some(flow => !flow.isFee && flow.assetId.equals(attempt.feeAsset)));
  const results = others
    .filter(
      attempt => owedIn(attempt, STAKING_TOKEN_ID) <= totalOf(attempt.notesOf(STAKING_TOKEN_ID)) && coversFee(attempt),
    )
    .sort((a, b) => moves(b) - moves(a))
    .map(tryFunding);
  return results.find(each => !(each instanceof InsufficientFunds)) ?? results[0] ?? usual;
}

function fundAtManualFee(attempts: FundingAttempt[], fee: Quantity): Funding | InsufficientFunds {
  const refuse = (why: string) => new GloamError('invalid_argument', `The fee is ${formatValue(fee)}, but ${why}.`);
  const attempt = attempts.find(({ feeAsset }) => feeAsset.equals(fee.assetId));
  if (!attempt) throw refuse('the chain takes no fees in that asset');
  const funding = tryFunding(attempt);
  const least = funding instanceof InsufficientFunds ? 0n : baseFee(gasWith(attempt, funding), attempt.prices);
  if (fee.amount < least) throw refuse(`the chain needs at least ${formatValue({ ...fee, amount: least })}`);
  return funding;
}

/** A "send all" amount must equal the balance that the user saw, so that funds which arrived since are not sent too. */
function checkIsWholeBalance(attempt: FundingAttempt, { assetId, amount }: Payment, balance: bigint): void {
  const show = (value: bigint) => formatValue(quantityOf(value, assetId, attempt.state.metadataOf));
  if (amount > balance) throw insufficientFunds(attempt, assetId, amount, 0n);
  if (amount < balance) {
    throw new GloamError(
      'failed_precondition',
      `This sends ${show(amount)} as the whole balance, but account ${attempt.intent.account} now holds ${show(balance)}.`,
    );
  }
  if (amount === 0n) throw new GloamError('invalid_argument', 'The request has nothing to send.');
}

export function fund(intent: Intent, state: PlannerState): Funding {
  const byAsset = notesByAsset(state.notes, intent.account);
  const usual = createAttempt(intent, state, byAsset, state.gasPrices);
  const others = state.altGasPrices.map(prices => createAttempt(intent, state, byAsset, prices));
  if (intent.sendsAll)
    for (const payment of intent.payments)
      checkIsWholeBalance(usual, payment, totalOf(byAsset.get(assetKey(payment.assetId)) ?? []));
  const { fee } = intent;
  const funding =
    'tier' in fee
      ? fundAtTier(usual, others)
      : fundAtManualFee([usual, ...others], quantityOf(fee.amount, fee.assetId, state.metadataOf));
  if (funding instanceof InsufficientFunds) throw funding;
  return funding;
}
