import type { Answer, Requester, Prompt, ProofProgress, SigningSessionId } from '@gloam/wallet';
import { lazy, type ReactNode, Suspense, useEffect, useState } from 'react';
import { useParams } from 'react-router-dom';
import { command } from '../commands.ts';
import { Screen } from '../components/screen.tsx';
import { Loading } from '../components/states.tsx';
import { SetUpInTab } from '../onboarding/onboarding.tsx';
import { Unlock } from '../unlock.tsx';
import { useWalletState } from '../wallet-state.ts';
import { AddressPrompt } from './address.tsx';
import { ConnectPrompt } from './connect.tsx';
import type { PromptContext } from './decide.tsx';
import { PaymentRequest } from './payment.tsx';
import { QuestionPrompt } from './question.tsx';
import { RefusalPrompt } from './refusal.tsx';
import { SendPrompt, SignPrompt } from './send.tsx';
import './approval.css';

/** All that the service worker has sent so far. */
interface RequestState {
  requester?: Requester;
  prompt?: Prompt;
  serial?: number;
  proofs?: ProofProgress;
  signingSession?: SigningSessionId | null;
}

const SigningSessionScreen = lazy(async () => ({
  default: (await import('../signing/session.tsx')).SigningSessionScreen,
}));

function useRequest(id: string): RequestState {
  const [request, setRequest] = useState<RequestState>({});
  useEffect(() => {
    const controller = new AbortController();
    // The request was turned away, or has died with the service worker.
    function onEnd(): void {
      if (!controller.signal.aborted) window.close();
    }
    const onUpdate = (update: RequestState): void => setRequest(known => ({ ...known, ...update }));
    command('watchRequest', { id }, { signal: controller.signal, onUpdate }).then(onEnd, onEnd);
    return () => controller.abort();
  }, [id]);
  return request;
}

export function Approval(): ReactNode {
  const { requester, prompt, serial, proofs, signingSession } = useRequest(useParams().id ?? '');
  const [last, setLast] = useState<Pick<Answer, 'decision'> & { serial: number }>();
  const phase = useWalletState(state => state?.phase);
  if (phase === 'new') return <SetUpInTab />;
  if (phase && phase !== 'unlocked') return <Unlock origin={requester?.origin} />;
  if (!phase || !requester || !prompt || !serial) {
    return (
      <Screen>
        <Loading label="Reading the request…" />
      </Screen>
    );
  }

  if (signingSession) {
    return (
      <Screen>
        <h1>Sign the transaction</h1>
        <Suspense>
          <SigningSessionScreen walletId={signingSession.walletId} recordKey={signingSession.key} />
        </Suspense>
      </Screen>
    );
  }

  const context: PromptContext = {
    ...requester,
    serial,
    answered: last?.serial === serial ? last.decision : undefined,
    answer(answer) {
      // If the service worker has stopped, this window is about to close.
      command('answerPrompt', { ...answer, serial }).catch(() => undefined);
      setLast({ decision: answer.decision, serial });
    },
  };
  switch (prompt.kind) {
    case 'connect':
      return <ConnectPrompt context={context} {...prompt} />;
    case 'address':
      return <AddressPrompt context={context} {...prompt} />;
    case 'payment':
      return <PaymentRequest context={context} proofs={proofs} {...prompt} />;
    case 'refusal':
      return <RefusalPrompt context={context} {...prompt} />;
    case 'question':
      return <QuestionPrompt context={context} {...prompt} />;
    case 'sign':
      return <SignPrompt context={context} {...prompt} />;
    case 'send':
      return <SendPrompt context={context} proofs={proofs} {...prompt} />;
  }
}
