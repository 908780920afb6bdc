export {
  PenumbraContextProvider,
  usePenumbra,
  type PenumbraContext,
  type PenumbraContextProviderProps,
} from './context.tsx';
export { usePenumbraProviders, type ProviderChoice } from './providers.ts';
export { hashQueryKey } from './query-key.ts';
export {
  usePenumbraService,
  usePenumbraServiceSync,
  usePenumbraTransport,
  usePenumbraTransportSync,
} from './services.ts';
export { useBalances, usePenumbraStream, useTransactions, type StreamOptions, type StreamResult } from './streams.ts';
export { useSendTransaction, type TransactionSender } from './transaction.ts';
