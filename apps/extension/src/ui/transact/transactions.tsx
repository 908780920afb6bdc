import type { Sending, SendRequest } from '@gloam/wallet';
import { type Dispatch, type ReactNode, type SetStateAction, useEffect, useState } from 'react';
import { followSending, hasEnded } from './follow.ts';
import { SendingDialog } from './sending-dialog.tsx';
import { type Transact, TransactContext } from './use-transact.ts';

/** Planning that takes longer than this is probably waiting for something, and the dialog says so. */
const QUIET_PLANNING_MS = 1500;

interface Shown {
  sending: Sending;
  onClose: () => void;
}

type Show = Dispatch<SetStateAction<Shown | undefined>>;

/** The form or button that waits for the user's answer. */
interface Caller {
  resolve: (isApproved: boolean) => void;
  reject: (error: Error) => void;
}

/** Follows one request. Closing the dialog hides its steps, but not how it ends. */
function watch(request: SendRequest, show: Show, caller?: Caller): () => void {
  let isHidden = false;
  let timer: ReturnType<typeof setTimeout> | undefined;
  function onClose(): void {
    isHidden = true;
    show(shown => (shown?.onClose === onClose ? undefined : shown));
  }
  // A retry may have been pressed in the dialog, which must stay to show why planning failed.
  if (request !== 'resume' && 'orders' in request) {
    const sending: Sending = { title: request.title, step: 'planning', landed: [], total: 1, hasAsked: false };
    timer = setTimeout(() => show({ sending, onClose }), QUIET_PLANNING_MS);
  }
  return followSending(request, sending => {
    const isOver = hasEnded(sending);
    if (sending.hasAsked || isOver) clearTimeout(timer);
    if (caller && !sending.hasAsked && sending.step !== 'done') {
      if (!isOver) return;
      onClose();
      return caller.reject(new Error(sending.problem));
    }
    if (!isHidden || isOver) show({ sending, onClose });
    if (sending.paymentId || isOver) caller?.resolve(sending.paymentId !== undefined);
  });
}

/** Gives its screens `useTransact`, and shows how what they began is going. */
export function Transactions({ children }: { children: ReactNode }): ReactNode {
  const [shown, show] = useState<Shown>();
  useEffect(() => watch('resume', show), []);
  const transact: Transact = request => new Promise((resolve, reject) => watch(request, show, { resolve, reject }));

  return (
    <TransactContext value={transact}>
      {children}
      {shown && <SendingDialog {...shown} />}
    </TransactContext>
  );
}
