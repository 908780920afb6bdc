import type { ReactNode } from 'react';
import { Notice } from '../components/notice.tsx';
import { Problem } from '../components/screen.tsx';
import { type Asking, Decide, Request } from './decide.tsx';

export const Refusal = ({ problem }: { problem: string }): ReactNode => (
  <>
    <Problem>{problem}</Problem>
    <Notice>The site is not told why. All that it will learn is that you denied the request.</Notice>
  </>
);

export const RefusalPrompt = ({ asking, problem }: { asking: Asking; problem: string }): ReactNode => (
  <Request asking={asking} title="wants you to sign">
    {asking.origin === location.origin ? <Problem>{problem}</Problem> : <Refusal problem={problem} />}
    <Decide asking={asking} approve="Approve" impossible />
  </Request>
);
