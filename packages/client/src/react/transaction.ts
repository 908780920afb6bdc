import { ViewService } from '@penumbra-zone/protobuf';
import { useCallback, useRef, useState } from 'react';
import {
  sendTransaction,
  type Receipt,
  type TransactionProgress,
  type TransactionRequest,
} from '../send-transaction.ts';
import { usePenumbraServiceSync } from './services.ts';
import { asError } from './session.ts';

export interface TransactionSender {
  /** Never rejects. It gives undefined if it failed, or if another is under way, so a double click pays once. */
  send: (request: TransactionRequest) => Promise<Receipt | undefined>;
  /** Withdraws the request from the wallet. A transaction that is already broadcast cannot be cancelled. */
  cancel: () => void;
  busy: boolean;
  /** Undefined before the first `send`, and after a failure. */
  progress?: TransactionProgress | undefined;
  error?: Error | undefined;
}

/** Takes one transaction at a time from plan to confirmation. Unmounting the component does not cancel it. */
export function useSendTransaction(): TransactionSender {
  const view = usePenumbraServiceSync(ViewService);
  const [state, setState] = useState<Pick<TransactionSender, 'progress' | 'error'>>({});
  const running = useRef<AbortController>(undefined);
  const send = useCallback(
    async (request: TransactionRequest) => {
      if (running.current) return undefined;
      running.current = new AbortController();
      const { signal } = running.current;
      try {
        return await sendTransaction(view, request, { signal, onProgress: progress => setState({ progress }) });
      } catch (error) {
        setState({ error: asError(error) });
        return undefined;
      } finally {
        running.current = undefined;
      }
    },
    [view],
  );
  const cancel = useCallback(() => running.current?.abort(), []);
  return { ...state, send, cancel, busy: state.progress !== undefined && state.progress.step !== 'confirmed' };
}
