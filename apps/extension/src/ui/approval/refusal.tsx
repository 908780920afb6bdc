import type { ReactNode } from 'react';
import { Notice } from '../components/notice.tsx';
import { Problem } from '../components/screen.tsx';
import { type PromptContext, DecisionButtons, PromptFrame } from './decide.tsx';

export const Refusal = ({ problem }: { problem: string }): ReactNode => (
  <>
    <Problem>{problem}</Problem>
    <Notice>The site is not told why. All that it will learn is that you denied the request.</Notice>
  </>
);

export const RefusalPrompt = ({ context, problem }: { context: PromptContext; problem: string }): ReactNode => (
  <PromptFrame context={context} title="wants you to sign">
    {context.origin === location.origin ? <Problem>{problem}</Problem> : <Refusal problem={problem} />}
    <DecisionButtons context={context} approve="Approve" impossible />
  </PromptFrame>
);
