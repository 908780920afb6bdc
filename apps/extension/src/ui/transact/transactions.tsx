import type { SendProgress, SendRequest } from '@gloam/wallet';
import { type Dispatch, type ReactNode, type SetStateAction, useEffect, useState } from 'react';
import { followSend, hasEnded } from './follow.ts';
import { SendingDialog } from './sending-dialog.tsx';
import { type Transact, TransactContext } from './use-transact.ts';

/** Planning that takes longer than this is probably waiting for something, and the dialog says so. */
const QUIET_PLANNING_MS = 1500;

interface Shown {
  progress: SendProgress;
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
    const progress: SendProgress = { title: request.title, step: 'planning', landed: [], total: 1, hasAsked: false };
    timer = setTimeout(() => show({ progress, onClose }), QUIET_PLANNING_MS);
  }
  return followSend(request, progress => {
    const isOver = hasEnded(progress);
    if (progress.hasAsked || isOver) clearTimeout(timer);
    if (caller && !progress.hasAsked && progress.step !== 'done') {
      if (!isOver) return;
      onClose();
      return caller.reject(new Error(progress.problem));
    }
    if (!isHidden || isOver) show({ progress, onClose });
    if (progress.paymentId || isOver) caller?.resolve(progress.paymentId !== undefined);
  });
}

/** Provides `useTransact` to its screens, and shows the progress of the requests that they start. */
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
