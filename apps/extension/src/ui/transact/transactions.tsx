import type { Sending, SendRequest } from '@gloam/wallet/own-transactions';
import { jsonOptions } from '@penumbra-zone/protobuf';
import { type ReactNode, useEffect, useState } from 'react';
import { followSending, hasEnded } from './follow.ts';
import { SendingDialog } from './sending-dialog.tsx';
import { plannedAgain, type Transact, TransactContext } from './use-transact.ts';

/** Planning that takes longer than this is probably waiting for something, and the dialog says what. */
const QUIET_PLANNING_MS = 1500;

interface Shown {
  sending: Sending;
  onClose: () => void;
  onReplan?: () => Promise<void>;
}

type Show = (shown: Shown | undefined) => void;
/** Whoever waits for the outcome. */
interface Caller {
  settle: (sent: boolean) => void;
  draft?: Parameters<Transact>[2];
}

const isSigned = ({ step, confirmed, total }: Sending): boolean =>
  (step === 'proving' || step === 'broadcast') && confirmed.length + 1 === total;

/** Follows one request. Closing the dialog hides its steps, but not how it ends. */
function watch(request: SendRequest, show: Show, caller?: Caller, replan?: () => Promise<void>): () => void {
  let [isHidden, isOver, isEmptied] = [false, false, false];
  const onClose = (): void => {
    isHidden = true;
    show(undefined);
    if (isOver) caller?.settle(false);
  };
  return followSending(request, sending => {
    const { title, key, canReplan } = sending;
    // The page that knew what was typed has closed, and the record knows it too.
    const fromRecord = key && canReplan ? () => attempt(title, () => plannedAgain(key), show) : undefined;
    if (!isHidden || hasEnded(sending)) show({ sending, onClose, onReplan: replan ?? fromRecord });
    isOver = hasEnded(sending);
    if (isEmptied || !(sending.step === 'done' || (caller?.draft && isSigned(sending)))) return;
    isEmptied = true;
    caller?.draft?.clear();
    caller?.settle(true);
  });
}

async function attempt(
  title: string,
  plan: Parameters<Transact>[1],
  show: Show,
  caller?: Caller,
  isFirst = false,
): Promise<void> {
  const sending: Sending = { title, total: 1, confirmed: [], step: 'planning' };
  const timer = isFirst ? setTimeout(show, QUIET_PLANNING_MS, { sending, onClose: () => show(undefined) }) : undefined;
  const plans = await plan().finally(() => {
    clearTimeout(timer);
    if (isFirst) show(undefined);
  });
  if (plans.length === 0) return caller?.settle(false);
  watch({ title, plans: plans.map(each => each.toJson(jsonOptions)), draft: caller?.draft?.name }, show, caller, () =>
    attempt(title, plan, show, caller),
  );
}

/** Gives its screens `useTransact`, and shows how what they began is going. */
export function Transactions({ children }: { children: ReactNode }): ReactNode {
  const [shown, show] = useState<Shown>();
  useEffect(() => watch('resume', show), []);
  const transact: Transact = (title, plan, draft) =>
    new Promise((settle, reject) => void attempt(title, plan, show, { settle, draft }, true).catch(reject));

  return (
    <TransactContext value={transact}>
      {children}
      {shown && <SendingDialog {...shown} />}
    </TransactContext>
  );
}
