import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { AssetCatalog } from '../../registry/catalog.ts';
import type { MarketCheck } from '../market.ts';
import type { PlanReview } from '../review.ts';
import type { PlanContext } from '../state.ts';

export interface Contact {
  name: string;
  address: string;
}

/** How a plan relates to the wallet's other transactions, for warnings about paying twice. */
export interface Repeats {
  /** Whether a pending transaction does the same thing, or pays one of the same addresses. */
  isOnItsWay: boolean;
  /**
   * The relevant payments in doubt: those that Gloam has stopped sending, but that may still be included. If the plan
   * spends one of such a payment's notes, it `retries` the payment, `displaces` it with something else, or `cancels`
   * it. `none` means that they share no note, so both could be paid.
   */
  doubts: { name: string; effect: 'retries' | 'displaces' | 'cancels' | 'none' }[];
  /**
   * Whether the wallet has already made this payment.
   * - `link`: it has paid the same payment link.
   * - `lately`: it made the same payment in the last week.
   * - `meanwhile`: this is a retry, and since the first try it made the same payment with another memo.
   * - `unknown`: it lacks the history to check.
   */
  paid?: 'link' | 'lately' | 'meanwhile' | 'unknown';
}

/** A plan that has passed its review, with the data that the warnings need. */
export interface WarningContext {
  plan: TransactionPlan;
  review: PlanReview;
  context: PlanContext;
  /** Every asset that the wallet knows by name. */
  catalog: AssetCatalog;
  contacts: readonly Contact[];
  /** The addresses, here and on other chains, that the wallet has paid lately. */
  paid: ReadonlySet<string>;
  repeats: Repeats;
  market: MarketCheck;
}

/**
 * Ordered by how much the user could lose, most first. A `notice` applies to many honest transactions, so showing it in
 * the colour of the others would teach people to ignore warnings.
 */
export const SEVERITIES = {
  'worse quote': 'danger',
  'heavy loss': 'danger',
  'gives receipt': 'danger',
  channel: 'danger',
  lookalike: 'danger',
  imitation: 'danger',
  crossing: 'danger',
  repeat: 'danger',
  fee: 'danger',
  uncounted: 'danger',
  'last fee': 'caution',
  price: 'caution',
  'unknown asset': 'caution',
  replaces: 'caution',
  dust: 'caution',
  counted: 'notice',
  linking: 'notice',
  'new recipient': 'notice',
  public: 'notice',
} as const;

export interface Warning {
  kind: keyof typeof SEVERITIES;
  /** Sanitized for display. */
  text: string;
}
