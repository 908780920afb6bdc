// All that a Gloam with no node shows.
import { Lock } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { command } from '../commands.ts';
import { Page } from '../components/page.tsx';
import { Card, Screen } from '../components/screen.tsx';
import { MessageIn } from '../messages/message-in.tsx';
import { MessageOut } from '../messages/message-out.tsx';
import { InTab, PasswordForm } from '../settings/parts.tsx';

function SignRequest(): ReactNode {
  const [reply, setReply] = useState<string>();
  if (!reply) {
    return (
      <Card title="Sign a request">
        <MessageIn
          label="Your wallet's request"
          working="Waiting for your approval…"
          onMessage={message => command('signRequest', { message }).then(setReply)}
        />
      </Card>
    );
  }
  return (
    <Card title="Give your wallet this reply">
      <MessageOut name="reply" text={reply} isHex startsAsCode />
      <button onClick={() => setReply(undefined)}>Sign another</button>
    </Card>
  );
}

function Pair(): ReactNode {
  const [isAsked, setAsked] = useState(false);
  const [code, setCode] = useState<string>();
  return (
    <Card title="Pair a wallet">
      <p className="muted small">
        The pairing code has your viewing key. Whoever reads it sees all that this wallet does, and cannot spend.
      </p>
      {!isAsked && <button onClick={() => setAsked(true)}>Show the pairing code</button>}
      {isAsked && code === undefined && (
        <PasswordForm submit="Show it" onSubmit={password => command('pairingCode', { password }).then(setCode)} />
      )}
      {code !== undefined && <MessageOut name="pairing code" text={code} startsAsCode />}
    </Card>
  );
}

const lock = (
  <button className="icon-button" aria-label="Lock" title="Lock" onClick={() => void command('lock', {})}>
    <Lock />
  </button>
);

export const OfflineSigner = (): ReactNode => (
  <Screen tools={lock}>
    <Page title="Offline signer">
      <InTab>
        <SignRequest />
        <Pair />
      </InTab>
    </Page>
  </Screen>
);
