export { createPenumbraClient, PenumbraClient, type PenumbraClientOptions } from './client.ts';
export { toAmount, toHex } from './encoding.ts';
export {
  PenumbraNotInstalledError,
  PenumbraProviderNotAvailableError,
  PenumbraProviderNotConnectedError,
  PenumbraProviderRequestError,
  PenumbraRequestFailure,
} from './errors.ts';
export { followTransactions, watchBalances, type ViewClient } from './live.ts';
export type { PenumbraManifest, PenumbraManifestJson } from './manifest.ts';
export {
  PenumbraRequestNotSupportedError,
  requestAddress,
  requestPayment,
  supportsPrivateRequests,
  type PaymentRequest,
} from './private-requests.ts';
export { assertProvider, PenumbraSymbol, type PenumbraProvider } from './provider.ts';
export {
  sendTransaction,
  UnconfirmedTransactionError,
  type Receipt,
  type SendOptions,
  type TransactionProgress,
  type TransactionRequest,
} from './send-transaction.ts';
export {
  createPenumbraStateEvent,
  isPenumbraStateEvent,
  isPenumbraStateEventDetail,
  PenumbraState,
  type PenumbraEvent,
  type PenumbraEventDetail,
  type PenumbraEventListener,
  type PenumbraEventTarget,
  type PenumbraEventTypeName,
} from './state.ts';
export { waitForPayment, type PaymentStatus, type WaitOptions } from './wait-for-payment.ts';
