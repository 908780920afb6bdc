import { addressAt } from '@gloam/crypto-wasm';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { freshSecrets } from '../randomness.ts';
import type { PlanContext } from '../state.ts';
import type { Flow } from './flows.ts';

/** How the wallet understands one kind of action. */
export interface Rules<Action> {
  flows(action: Action): Flow[];
  /** Describes all that the user must know to approve the action, or throws the reason that it must not be signed. */
  explain(action: Action, context: PlanContext): string | Promise<string>;
  /** Describes what the action makes public on the chain. Called only after `explain` has succeeded. */
  reveals(action: Action, context: PlanContext): string;
  /** Names what the action uses up without spending a note, such as an id or a vote. A plan may use each only once. */
  uses?(action: Action): string;
}

/**
 * Turns some fields of a request into actions. Values that the chain determines are read from it, never from the site.
 */
export type Drafter = (
  request: TransactionPlannerRequest,
  context: PlanContext,
) => ActionPlan[] | Promise<ActionPlan[]>;

export const accountOf = ({ source }: TransactionPlannerRequest): number => source?.account ?? 0;

/** An ephemeral address of the request's account, for fields that will be public. */
export const ephemeralAddress = (request: TransactionPlannerRequest, context: PlanContext): Address =>
  addressAt(context.key, { account: accountOf(request), randomizer: freshSecrets(context).bytes(12) });

/** Whether the request's account has an unspent note of a flow's asset. */
export const holdsAsset = (request: TransactionPlannerRequest, { notes }: PlanContext, { assetId }: Flow): boolean =>
  notes.some(
    ({ note, heightSpent, addressIndex }) =>
      heightSpent === 0n && (addressIndex?.account ?? 0) === accountOf(request) && assetId.equals(note?.value?.assetId),
  );
