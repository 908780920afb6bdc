import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { AssetCatalog } from '../../registry/catalog.ts';
import type { Flow } from '../actions/flows.ts';
import type { PlanReview } from '../review.ts';
import type { PlanContext } from '../state.ts';

export interface Contact {
  name: string;
  address: string;
}

/** What a swap of `input` would get now. `sold` is the part of it that finds a buyer. Undefined if nothing would. */
export type Quote = (input: Flow, output: AssetId) => Promise<{ sold: bigint; bought: bigint } | undefined>;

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
  quote: Quote;
}

export interface Warning {
  kind:
    | 'channel'
    | 'lookalike'
    | 'imitation'
    | 'repeat'
    | 'price'
    | 'fee'
    | 'linking'
    | 'unknown asset'
    | 'new recipient'
    | 'replaces'
    | 'dust'
    | 'public';
  /** Safe to show. */
  text: string;
}
