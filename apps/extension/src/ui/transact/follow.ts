import type { Sending, SendRequest } from '@gloam/wallet';
import { command } from '../commands.ts';

const DENIED = 'You denied this transaction, so it was not sent.';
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
  const controller = new AbortController();
  let last = request === 'resume' ? undefined : NOT_BEGUN;
  function onUpdate(sending: Sending): void {
    last = sending;
    if (hasEnded(sending)) controller.abort();
    onChange(sending.reason?.kind === 'denied' ? { ...sending, problem: DENIED } : sending);
  }
  command('send', request, { signal: controller.signal, onUpdate }).catch(() => {
    // Unless this page stopped following it, the service worker has restarted.
    if (last && !controller.signal.aborted) onChange({ ...last, step: 'failed', problem: lostTrack(last) });
  });
  return () => controller.abort();
}
