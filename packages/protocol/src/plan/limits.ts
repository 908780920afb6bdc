// The chain's limits, checked before anyone waits for a proof.
import type {
  ActionPlan,
  TransactionParameters,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { GloamError } from '../errors.ts';
import { refuseSecrets } from '../secrets.ts';
import { StalePlan } from './stale.ts';

export const MAX_TRANSACTION_BYTES = 96 * 1024;

/** A memo is 512 bytes, of which its return address takes 80. */
const MAX_MEMO_TEXT_BYTES = 432;

// Encoded sizes, with their protobuf framing. Every part of these is of a fixed length.
const SPEND_BYTES = 433;
const OUTPUT_BYTES = 598;
const CLUE_BYTES = 72;
const MEMO_BYTES = 534;
const SIGNATURE_AND_ANCHOR_BYTES = 104;
/** What encryption adds to a position's metadata, with a byte for each length that may grow. */
const SEALING_BYTES = 42;

/** A field of `length` bytes, after its one-byte tag and its length in groups of seven bits. */
const framed = (length: number): number => 1 + Math.ceil(length.toString(2).length / 7) + length;

/** An upper bound on a built action's size, reached when all its amounts and heights have their longest encodings. */
function builtBytes(plan: ActionPlan): number {
  const { action } = plan;
  switch (action.case) {
    case 'swap':
      return 680;
    case 'swapClaim':
      return 641;
    case 'undelegateClaim':
      return 323;
    case 'delegatorVote':
      return 459;
    case 'actionLiquidityTournamentVote':
      return 510 + (action.value.incentivized?.toBinary().length ?? 0);
    case 'positionWithdraw':
    case 'actionDutchAuctionWithdraw':
      return 88;
    case 'positionOpenPlan':
      return framed(plan.toBinary().length) + SEALING_BYTES;
    default:
      return framed(plan.toBinary().length);
  }
}

interface Shape {
  spends: number;
  outputs: number;
  /** Every action that is not a spend or an output. */
  others?: readonly ActionPlan[];
  parameters?: TransactionParameters;
}

/** The size of a built transaction: exact for a payment, and otherwise an upper bound. */
export function transactionBytes({ spends, outputs, others = [], parameters }: Shape): number {
  const actions = others.reduce((sum, each) => sum + builtBytes(each), spends * SPEND_BYTES + outputs * OUTPUT_BYTES);
  const cluesAndMemo = outputs > 0 ? framed(outputs * CLUE_BYTES) + MEMO_BYTES : 0;
  return framed(actions + cluesAndMemo + framed(parameters?.toBinary().length ?? 0)) + SIGNATURE_AND_ANCHOR_BYTES;
}

/** The most recipients that one transaction can pay from this many notes, with change in `assets` assets. */
export function mostRecipients(spends: number, assets: number): number {
  const PARAMETERS_BYTES = 256;
  let outputs = 1;
  while (transactionBytes({ spends, outputs: outputs + 1 + assets }) + PARAMETERS_BYTES <= MAX_TRANSACTION_BYTES)
    outputs++;
  return outputs;
}

/** The transaction is larger than the chain or a signer accepts. A smaller one of the same kind may succeed. */
export class TooLarge extends GloamError {}

function describeExcess({ spends, outputs, others = [] }: Shape): { excess: string; advice: string } {
  if (others.length > 0 && others.length * 2 >= Math.max(spends, outputs)) {
    return { excess: `has ${others.length + spends + outputs} actions`, advice: 'Do less at once.' };
  }
  if (spends > outputs) {
    return { excess: `needs ${spends} notes`, advice: 'Sweep the account first, or send it in smaller parts.' };
  }
  return { excess: `has ${outputs} outputs`, advice: 'Pay fewer recipients at once.' };
}

export function checkSize(shape: Shape): void {
  if (transactionBytes(shape) <= MAX_TRANSACTION_BYTES) return;
  const { excess, advice } = describeExcess(shape);
  throw new TooLarge('invalid_argument', `This ${excess}, more than fit in the chain's limit of 96 KiB. ${advice}`);
}

export function checkMemoText(text: string): void {
  refuseSecrets(text.slice(0, 4 * MAX_MEMO_TEXT_BYTES));
  const { length } = new TextEncoder().encode(text);
  if (length > MAX_MEMO_TEXT_BYTES) {
    throw new GloamError('invalid_argument', `The memo takes ${length} bytes, but only ${MAX_MEMO_TEXT_BYTES} fit.`);
  }
}

/** Throws if the transaction could not be included in the block after `height`. Zero means that it never expires. */
export function checkExpiry(expiryHeight: bigint, height: bigint): void {
  if (expiryHeight !== 0n && expiryHeight <= height) {
    throw new StalePlan(`This expires at block ${expiryHeight}, and the chain has already reached block ${height}.`);
  }
}
