import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { AssetCatalog } from '../../registry/catalog.ts';
import type { MarketCheck } from '../market.ts';
import type { PlanReview } from '../review.ts';
import type { PlanContext } from '../state.ts';

export interface Contact {
  name: string;
  address: string;
}

/** A plan that may be signed, with what it takes to judge whether it should be. */
export interface Case {
  plan: TransactionPlan;
  review: PlanReview;
  context: PlanContext;
  /** Every asset that the wallet can name. */
  catalog: AssetCatalog;
  contacts: readonly Contact[];
  /** The addresses, here and on other chains, that the wallet has paid lately. */
  paid: ReadonlySet<string>;
  /** Those that a transaction pays which is still on its way. */
  beingPaid: ReadonlySet<string>;
  /** For each transaction that is in doubt, whether the plan spends one of its notes. */
  replaces: readonly boolean[];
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
