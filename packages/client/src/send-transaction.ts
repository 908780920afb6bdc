import type { PartialMessage } from '@bufbuild/protobuf';
import { Code, ConnectError } from '@connectrpc/connect';
import { FeeTier_Tier } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { TransactionPlan, type Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { toHex } from './encoding.ts';
import type { ViewClient } from './live.ts';
import { cancelOnExit } from './signals.ts';

/** A request for the provider to plan, or a finished plan. */
export type TransactionRequest = PartialMessage<TransactionPlannerRequest> | TransactionPlan;

export interface Receipt {
  /** In hex. */
  id: string;
  height: bigint;
  transaction: Transaction;
}

export type TransactionProgress =
  | { step: 'planning' }
  /** The user decides while the provider proves. `fraction` is the share of proving that is done. */
  | { step: 'building'; fraction: number }
  | { step: 'broadcasting'; id: string }
  /** The node has accepted the transaction, which is not yet in a block. */
  | { step: 'confirming'; id: string }
  | ({ step: 'confirmed' } & Receipt);

export interface SendOptions {
  signal?: AbortSignal;
  onProgress?: (progress: TransactionProgress) => void;
}

/** The transaction was signed and handed over, and then the answer was lost. Sending another could pay twice. */
export class UnconfirmedTransactionError extends Error {
  override name = 'UnconfirmedTransactionError';
  readonly id: string;
  constructor(id: string, cause: unknown) {
    const advice = 'The transaction may still go through: look in the history before you send it again.';
    super(`${ConnectError.from(cause).rawMessage} ${advice}`, { cause });
    this.id = id;
  }
}

/** The codes with which a provider says that the chain refused the transaction, or that it expired. */
const REFUSALS = [Code.InvalidArgument, Code.FailedPrecondition, Code.Aborted];

async function planOf(view: ViewClient, request: TransactionRequest, signal?: AbortSignal) {
  if (request instanceof TransactionPlan) return request;
  const feeMode = request.feeMode?.case
    ? request.feeMode
    : ({ case: 'autoFee', value: { feeTier: FeeTier_Tier.LOW } } as const);
  const source = request.source ?? { account: 0 };
  return (await view.transactionPlanner({ ...request, source, feeMode }, { signal })).plan;
}

async function build(view: ViewClient, transactionPlan: TransactionPlan | undefined, options: SendOptions) {
  options.onProgress?.({ step: 'building', fraction: 0 });
  // The user may take any time to decide.
  const open = (signal: AbortSignal) => view.authorizeAndBuild({ transactionPlan }, { signal, timeoutMs: 0 });
  for await (const { status } of cancelOnExit(open, options.signal)) {
    if (status.case === 'buildProgress') options.onProgress?.({ step: 'building', fraction: status.value.progress });
    if (status.case === 'complete' && status.value.transaction) return status.value.transaction;
  }
  throw new ConnectError('The provider built no transaction. Nothing was sent.', Code.Internal);
}

async function broadcast(view: ViewClient, transaction: Transaction, options: SendOptions): Promise<Receipt> {
  const id = toHex(new Uint8Array(await crypto.subtle.digest('SHA-256', new Uint8Array(transaction.toBinary()))));
  if (options.signal?.aborted) throw ConnectError.from(options.signal.reason, Code.Canceled);
  options.onProgress?.({ step: 'broadcasting', id });
  const request = { transaction, awaitDetection: true };
  const open = (signal: AbortSignal) => view.broadcastTransaction(request, { signal, timeoutMs: 0 });
  try {
    for await (const { status } of cancelOnExit(open, options.signal)) {
      if (status.case === 'confirmed') return { id, height: status.value.detectionHeight, transaction };
      options.onProgress?.({ step: 'confirming', id });
    }
  } catch (error) {
    const wasRefused = !options.signal?.aborted && REFUSALS.includes(ConnectError.from(error).code);
    throw wasRefused ? error : new UnconfirmedTransactionError(id, error);
  }
  throw new UnconfirmedTransactionError(id, 'The provider stopped waiting for a block.');
}

/**
 * Plans a transaction, has the provider ask the user and prove it, broadcasts it, and waits until it is in a block.
 * Unless the request says otherwise, account 0 pays, with the low fee.
 */
export async function sendTransaction(
  view: ViewClient,
  request: TransactionRequest,
  options: SendOptions = {},
): Promise<Receipt> {
  options.onProgress?.({ step: 'planning' });
  const plan = await planOf(view, request, options.signal);
  const receipt = await broadcast(view, await build(view, plan, options), options);
  options.onProgress?.({ step: 'confirmed', ...receipt });
  return receipt;
}
