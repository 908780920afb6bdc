import type { ReactNode } from 'react';
import { Card } from '../components/screen.tsx';
import { type Asking, Decide, Request } from './decide.tsx';

export const ConnectPrompt = ({ asking }: { asking: Asking }): ReactNode => (
  <Request asking={asking} wish="wants to connect">
    <Card title="It will see">
      <ul className="list">
        <li>The balances of all your accounts</li>
        <li>Your addresses</li>
        <li>Your whole history, with recipients and memos</li>
      </ul>
    </Card>
    <Card title="It cannot">
      <ul className="list">
        <li>Move funds, unless you approve each transaction</li>
        <li>See your recovery phrase or your password</li>
      </ul>
    </Card>
    <p className="muted small">You can disconnect it in Settings. It keeps whatever it has seen by then.</p>
    <Decide asking={asking} approve="Allow" />
  </Request>
);
