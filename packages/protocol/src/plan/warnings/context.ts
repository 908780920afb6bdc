import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { AssetCatalog } from '../../registry/catalog.ts';
import type { MarketCheck } from '../market.ts';
import type { PlanReview } from '../review.ts';
import type { PlanContext } from '../state.ts';

export interface Contact {
  name: string;
  address: string;
}

/** How a plan stands to the wallet's other transactions. */
export interface Repeats {
  /** Another that is on its way does the same, or pays one of the same addresses. */
  isOnItsWay: boolean;
  /**
   * The payments in doubt that matter here. A plan that spends a note of one does the same thing (`retries`), something
   * else (`displaces`) or nothing (`cancels`).
   */
  doubts: { name: string; effect: 'retries' | 'displaces' | 'cancels' | 'none' }[];
  /**
   * The same link has been paid; or the same payment lately; or, for a retry, the same with another memo since its
   * first try; or the wallet lacks the history to tell.
   */
  paid?: 'link' | 'lately' | 'meanwhile' | 'unknown';
}

/** A plan that may be signed, with what it takes to judge whether it should be. */
export interface WarningContext {
  plan: TransactionPlan;
  review: PlanReview;
  context: PlanContext;
  /** Every asset that the wallet can name. */
  catalog: AssetCatalog;
  contacts: readonly Contact[];
  /** The addresses, here and on other chains, that the wallet has paid lately. */
  paid: ReadonlySet<string>;
  repeats: Repeats;
  market: MarketCheck;
}

/**
 * Those that can lose the most come first. A `notice` is true of many honest transactions, and in the colour of the
 * others would teach people not to read.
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
  /** Safe to show. */
  text: string;
}
