import { type ReactNode, useEffect, useRef, useState } from 'react';
import { useParams } from 'react-router-dom';
import { APPROVAL_PORT, type FromPopup, type ProofProgress, type Prompt } from '../../prompts.ts';
import { Screen } from '../components/screen.tsx';
import { SetUpInTab } from '../onboarding/onboarding.tsx';
import { Unlock } from '../unlock.tsx';
import { useWalletState } from '../wallet-state.ts';
import { ConnectPrompt } from './connect.tsx';
import type { PromptProps } from './decide.tsx';
import { QuestionPrompt } from './question.tsx';
import { SendPrompt } from './send.tsx';

/** All that the service worker has sent so far. */
interface Request {
  origin?: string;
  prompt?: Prompt;
  proofs?: ProofProgress;
}

function useRequest(id: string): Request & Pick<PromptProps, 'decide'> {
  const [request, setRequest] = useState<Request>({});
  const port = useRef<chrome.runtime.Port>(undefined);
  useEffect(() => {
    const opened = (port.current = chrome.runtime.connect({ name: APPROVAL_PORT }));
    opened.onMessage.addListener((news: Request) => setRequest(known => ({ ...known, ...news })));
    // The request is answered, or died with the service worker.
    opened.onDisconnect.addListener(() => window.close());
    opened.postMessage({ ready: id } satisfies FromPopup);
    return () => opened.disconnect();
  }, [id]);
  return {
    ...request,
    decide: (decision, password) => port.current?.postMessage({ decision, password } satisfies FromPopup),
  };
}

export function Approval(): ReactNode {
  const { origin, prompt, proofs, decide } = useRequest(useParams().id ?? '');
  const phase = useWalletState(state => state?.phase);
  if (phase === 'new') return <SetUpInTab />;
  if (phase === 'locked') return <Unlock origin={origin} />;
  if (!phase || !prompt) return <Screen />;
  if (prompt.kind === 'connect') return <ConnectPrompt {...prompt} decide={decide} />;
  if (prompt.kind === 'question') return <QuestionPrompt {...prompt} decide={decide} />;
  return <SendPrompt {...prompt} proofs={proofs} decide={decide} />;
}
