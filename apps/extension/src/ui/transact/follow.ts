import type { SendProgress, SendRequest } from '@gloam/wallet';
import { command } from '../commands.ts';

const DENIED = 'You denied this transaction, so it was not sent.';
const NOT_BEGUN: SendProgress = { title: '', step: 'planning', landed: [], total: 1, hasAsked: false };

export const hasEnded = ({ step }: SendProgress): boolean => step === 'done' || step === 'failed';

function lostTrack({ step, hasAsked, landed, total }: SendProgress): string | undefined {
  if (!hasAsked) return 'Gloam restarted before it could ask for your approval. Try again.';
  if (step === 'approval') return 'Gloam restarted. If you had already approved, Home shows how it is going.';
  // The transaction that was approved goes on, and its payment shows that.
  return landed.length + 1 < total ? 'Gloam restarted before it could ask for the rest.' : undefined;
}

/**
 * Calls `onChange` with each step until the last, or until the returned function is called. That function cancels
 * nothing.
 */
export function followSend(request: SendRequest, onChange: (progress: SendProgress) => void): () => void {
  const controller = new AbortController();
  let last = request === 'resume' ? undefined : NOT_BEGUN;
  function onUpdate(progress: SendProgress): void {
    last = progress;
    if (hasEnded(progress)) controller.abort();
    onChange(progress.reason?.kind === 'denied' ? { ...progress, problem: DENIED } : progress);
  }
  command('send', request, { signal: controller.signal, onUpdate }).catch(() => {
    // Unless this page stopped following it, the service worker has restarted.
    if (last && !controller.signal.aborted) onChange({ ...last, step: 'failed', problem: lostTrack(last) });
  });
  return () => controller.abort();
}
