import { jsonOptions } from '@penumbra-zone/protobuf';
import { type ReactNode, useEffect, useState } from 'react';
import type { Sending, SendRequest } from '../../sending.ts';
import { followSending, hasEnded } from './follow.ts';
import { SendingDialog } from './sending-dialog.tsx';
import { type Transact, TransactContext } from './use-transact.ts';

interface Shown {
  sending: Sending;
  onClose: () => void;
  onReplan?: () => Promise<void>;
}

type Show = (shown: Shown | undefined) => void;

/** Follows one request. Closing the dialog hides its steps, but not how it ends. */
function watch(
  request: SendRequest,
  show: Show,
  settle?: (sent: boolean) => void,
  onReplan?: Shown['onReplan'],
): () => void {
  let isHidden = false;
  const onClose = (): void => {
    isHidden = true;
    show(undefined);
    settle?.(false);
  };
  return followSending(request, sending => {
    if (!isHidden || hasEnded(sending)) show({ sending, onClose, onReplan });
    if (sending.step === 'done') settle?.(true);
  });
}

/** Gives its screens `useTransact`, and shows how what they began is going. */
export function Transactions({ children }: { children: ReactNode }): ReactNode {
  const [shown, show] = useState<Shown>();
  useEffect(() => watch('resume', show), []);

  const transact: Transact = (title, plan) =>
    new Promise((settle, reject) => {
      async function attempt(): Promise<void> {
        const plans = (await plan()).map(each => each.toJson(jsonOptions));
        watch({ title, plans }, show, settle, attempt);
      }
      attempt().catch(reject);
    });

  return (
    <TransactContext value={transact}>
      {children}
      {shown && <SendingDialog {...shown} />}
    </TransactContext>
  );
}
