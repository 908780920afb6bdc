// Decides which notes pay for an intent, in which asset the fee is paid, and what comes back as change.
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { assetKey, feeAssetOf, formatValue, type Quantity, quantityOf, STAKING_TOKEN_ID } from '../assets.ts';
import { GloamError } from '../errors.ts';
import { addGas, baseFee, type Gas, gasOf, OUTPUT_GAS, SPEND_GAS, tierFee } from '../gas.ts';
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

  constructor(shortfall: Shortfall) {
    const { account, have, need, fee } = shortfall;
    const purpose = fee === 0n ? '' : fee === need ? ' for its fee' : ' with its fee';
    const needed = formatValue({ ...have, amount: need });
    super('failed_precondition', `Account ${account} holds ${formatValue(have)}, but this needs ${needed}${purpose}.`);
    this.shortfall = shortfall;
  }
}

export interface Funding {
  spends: Spendable[];
  /** The payments, then the change. */
  outputs: Payment[];
  fee: { assetId: AssetId; amount: bigint };
}

interface Job {
  intent: Intent;
  state: PlannerState;
  notesOf: (assetId: AssetId) => Spendable[];
}

/** The spends and outputs that are settled so far. */
type Draft = Omit<Funding, 'fee'>;

const gasOfDraft = ({ spends, outputs }: Draft, moreSpends = 0, moreOutputs = 0): Gas =>
  addGas(addGas(gasOf([]), SPEND_GAS, spends.length + moreSpends), OUTPUT_GAS, outputs.length + moreOutputs);

const feeFor = ({ intent: { fee } }: Job, gas: Gas, prices: GasPrices): bigint =>
  'tier' in fee ? tierFee(gas, prices, fee.tier) : fee.amount;

const owedIn = ({ intent }: Job, assetId: AssetId): bigint =>
  totalOf(intent.payments.filter(payment => payment.assetId.equals(assetId)));

function shortOf({ intent, state, notesOf }: Job, assetId: AssetId, need: bigint, fee: bigint): InsufficientFunds {
  const have = quantityOf(totalOf(notesOf(assetId)), assetId, state.metadataOf);
  return new InsufficientFunds({ account: intent.account, have, need, fee });
}

/** Adds notes of one asset to a draft, with an output for the change if there is any. */
const extend = ({ intent }: Job, draft: Draft, assetId: AssetId, notes: Spendable[], change: bigint): Draft => ({
  spends: [...draft.spends, ...notes],
  outputs: change > 0n ? [...draft.outputs, { address: intent.ownAddress, assetId, amount: change }] : draft.outputs,
});

/** Funds the payments in every asset but the fee's, which comes last because the others add to the fee. */
function draftWithout(job: Job, feeAsset: AssetId): Draft {
  let draft: Draft = { spends: [], outputs: job.intent.payments };
  for (const assetId of new Map(draft.outputs.map(({ assetId }) => [assetKey(assetId), assetId])).values()) {
    if (assetId.equals(feeAsset)) continue;
    const owed = owedIn(job, assetId);
    const notes = selectNotes(job.notesOf(assetId), () => owed);
    if (!notes) throw shortOf(job, assetId, owed, 0n);
    draft = extend(job, draft, assetId, notes, totalOf(notes) - owed);
  }
  return draft;
}

/** Funds everything with the fee at `prices`. A shortfall in the fee's asset is returned, since another may do. */
function fundAt(job: Job, prices: GasPrices): Funding | InsufficientFunds {
  const assetId = feeAssetOf(prices);
  const draft = draftWithout(job, assetId);
  const feeWith = (spends: number, changes = 0) => feeFor(job, gasOfDraft(draft, spends, changes), prices);
  const [held, owed] = [job.notesOf(assetId), owedIn(job, assetId)];
  const feeWithAll = feeWith(Math.max(held.length, 1));

  if (job.intent.sendsAll && owed > 0n) {
    if (owed <= feeWithAll) return shortOf(job, assetId, feeWithAll + 1n, feeWithAll);
    const outputs = draft.outputs.map(payment => ({ ...payment, amount: owed - feeWithAll }));
    return { spends: held, outputs, fee: { assetId, amount: feeWithAll } };
  }

  const notes = selectNotes(held, count => owed + feeWith(count));
  if (!notes) return shortOf(job, assetId, owed + feeWithAll, feeWithAll);
  // A surplus that would not pay for its own change output goes to the fee.
  const surplus = totalOf(notes) - owed;
  const feeWithChange = feeWith(notes.length, 1);
  const amount = surplus < feeWithChange ? surplus : feeWithChange;
  return { ...extend(job, draft, assetId, notes, surplus - amount), fee: { assetId, amount } };
}

/** Whether the account could pay the fee in this asset if it sent none of it. If not, it holds dust at most. */
function coversFee(job: Job, prices: GasPrices): boolean {
  const assetId = feeAssetOf(prices);
  const draft = draftWithout(job, assetId);
  return selectNotes(job.notesOf(assetId), count => feeFor(job, gasOfDraft(draft, count), prices)) !== undefined;
}

/** The fee's asset is public, so it is the staking token whenever the account has more than dust of that. */
function fundAtTier(job: Job): Funding | InsufficientFunds {
  const { gasPrices, altGasPrices } = job.state;
  const usual = fundAt(job, gasPrices);
  if (!(usual instanceof InsufficientFunds) || coversFee(job, gasPrices)) return usual;
  if (owedIn(job, STAKING_TOKEN_ID) > totalOf(job.notesOf(STAKING_TOKEN_ID))) return usual;

  // An asset that is being sent anyway needs no further spend and no further change.
  const isSent = (prices: GasPrices) => Number(owedIn(job, feeAssetOf(prices)) > 0n);
  const attempts = altGasPrices
    .filter(prices => coversFee(job, prices))
    .sort((a, b) => isSent(b) - isSent(a))
    .map(prices => fundAt(job, prices));
  return attempts.find(attempt => !(attempt instanceof InsufficientFunds)) ?? attempts[0] ?? usual;
}

function fundAtManualFee(job: Job, { assetId, amount }: Funding['fee']): Funding | InsufficientFunds {
  const { gasPrices, altGasPrices, metadataOf } = job.state;
  const show = (fee: bigint) => formatValue(quantityOf(fee, assetId, metadataOf));
  const prices = [gasPrices, ...altGasPrices].find(each => feeAssetOf(each).equals(assetId));
  if (!prices) {
    throw new GloamError('invalid_argument', `The fee is ${show(amount)}, but the chain takes no fees in that asset.`);
  }
  const funding = fundAt(job, prices);
  const least = funding instanceof InsufficientFunds ? 0n : baseFee(gasOfDraft(funding), prices);
  if (amount < least) {
    throw new GloamError(
      'invalid_argument',
      `The fee is ${show(amount)}, but the chain needs at least ${show(least)}.`,
    );
  }
  return funding;
}

/** The amount must be the balance that the user saw, so that money which has arrived since is not sent unasked. */
function checkIsWholeBalance(job: Job, { assetId, amount }: Payment): void {
  const balance = totalOf(job.notesOf(assetId));
  const show = (value: bigint) => formatValue(quantityOf(value, assetId, job.state.metadataOf));
  if (amount > balance) throw shortOf(job, assetId, amount, 0n);
  if (amount < balance) {
    throw new GloamError(
      'failed_precondition',
      `This sends ${show(amount)} as the whole balance, but account ${job.intent.account} now holds ${show(balance)}.`,
    );
  }
  if (amount === 0n) throw new GloamError('invalid_argument', 'The request has nothing to send.');
}

export function fund(intent: Intent, state: PlannerState): Funding {
  const byAsset = notesByAsset(state.notes, intent.account);
  const job: Job = { intent, state, notesOf: assetId => byAsset.get(assetKey(assetId)) ?? [] };
  if (intent.sendsAll) for (const payment of intent.payments) checkIsWholeBalance(job, payment);
  const funding = 'tier' in intent.fee ? fundAtTier(job) : fundAtManualFee(job, intent.fee);
  if (funding instanceof InsufficientFunds) throw funding;
  return funding;
}
