import type { Answer, Asker, Prompt, ProofProgress, SigningSessionId } from '@gloam/wallet';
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
import type { Asking } from './decide.tsx';
import { PaymentRequest } from './payment.tsx';
import { QuestionPrompt } from './question.tsx';
import { RefusalPrompt } from './refusal.tsx';
import { SendPrompt, SignPrompt } from './send.tsx';
import './approval.css';

/** All that the service worker has sent so far. */
interface Request {
  asker?: Asker;
  prompt?: Prompt;
  serial?: number;
  proofs?: ProofProgress;
  signingSession?: SigningSessionId | null;
}

const SigningSessionScreen = lazy(async () => ({
  default: (await import('../signing/session.tsx')).SigningSessionScreen,
}));

function useRequest(id: string): Request {
  const [request, setRequest] = useState<Request>({});
  useEffect(() => {
    const controller = new AbortController();
    // The request was turned away, or has died with the service worker.
    function onEnd(): void {
      if (!controller.signal.aborted) window.close();
    }
    const onUpdate = (news: Request): void => setRequest(known => ({ ...known, ...news }));
    command('watchRequest', { id }, { signal: controller.signal, onUpdate }).then(onEnd, onEnd);
    return () => controller.abort();
  }, [id]);
  return request;
}

export function Approval(): ReactNode {
  const { asker, prompt, serial, proofs, signingSession } = useRequest(useParams().id ?? '');
  const [last, setLast] = useState<Pick<Answer, 'decision'> & { serial: number }>();
  const phase = useWalletState(state => state?.phase);
  if (phase === 'new') return <SetUpInTab />;
  if (phase && phase !== 'unlocked') return <Unlock origin={asker?.origin} />;
  if (!phase || !asker || !prompt || !serial) {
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

  const asking: Asking = {
    ...asker,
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
      return <ConnectPrompt asking={asking} {...prompt} />;
    case 'address':
      return <AddressPrompt asking={asking} {...prompt} />;
    case 'payment':
      return <PaymentRequest asking={asking} proofs={proofs} {...prompt} />;
    case 'refusal':
      return <RefusalPrompt asking={asking} {...prompt} />;
    case 'question':
      return <QuestionPrompt asking={asking} {...prompt} />;
    case 'sign':
      return <SignPrompt asking={asking} {...prompt} />;
    case 'send':
      return <SendPrompt asking={asking} proofs={proofs} {...prompt} />;
  }
}
