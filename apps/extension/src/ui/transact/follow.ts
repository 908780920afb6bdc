import type { Sending, SendRequest } from '@gloam/wallet/own-transactions';
import { SENDING_PORT } from '../../contracts/messages.ts';

export const hasEnded = ({ step }: Sending): boolean => step === 'done' || step === 'failed';

const lostTrack = ({ step }: Sending): string =>
  step === 'approval'
    ? 'Gloam restarted. If you had already approved, look at Home and History before you try again.'
    : 'Gloam restarted. It still has this transaction, and Home shows how it is going. Do not pay again.';

/** Tells `onChange` of each step until the last, or until the returned function is called. That cancels nothing. */
export function followSending(request: SendRequest, onChange: (sending: Sending) => void): () => void {
  const port = chrome.runtime.connect({ name: SENDING_PORT });
  let last: Sending | undefined =
    request === 'resume'
      ? undefined
      : { title: request.title, total: request.plans.length, confirmed: [], step: 'approval' };
  port.onMessage.addListener((sending: Sending) => {
    if (hasEnded(sending)) port.disconnect();
    onChange((last = sending));
  });
  port.onDisconnect.addListener(() => {
    void chrome.runtime.lastError;
    if (last && !hasEnded(last)) onChange({ ...last, step: 'failed', problem: lostTrack(last) });
  });
  port.postMessage(request);
  return () => port.disconnect();
}
