import type { Sending, SendRequest } from '@gloam/wallet';
import { SENDING_PORT } from '../../contracts/messages.ts';

const NOT_BEGUN: Sending = { title: '', step: 'planning', landed: [], total: 1, hasAsked: false };

export const hasEnded = ({ step }: Sending): boolean => step === 'done' || step === 'failed';

function lostTrack({ step, hasAsked, landed, total }: Sending): string | undefined {
  if (!hasAsked) return 'Gloam restarted before it could ask for your approval. Try again.';
  if (step === 'approval') return 'Gloam restarted. If you had already approved, Home shows how it is going.';
  // The transaction that was approved goes on, and its payment shows that.
  return landed.length + 1 < total ? 'Gloam restarted before it could ask for the rest.' : undefined;
}

/** Tells `onChange` of each step until the last, or until the returned function is called. That cancels nothing. */
export function followSending(request: SendRequest, onChange: (sending: Sending) => void): () => void {
  const port = chrome.runtime.connect({ name: SENDING_PORT });
  let last = request === 'resume' ? undefined : NOT_BEGUN;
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
