import { bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { useState, type ReactNode } from 'react';
import { Alert, Card } from './card.tsx';
import { explain } from './errors.ts';

const DEVNET_URL = import.meta.env.VITE_DEVNET_URL as string | undefined;

async function askFaucet(address: string): Promise<string> {
  const response = await fetch(`${DEVNET_URL}/faucet`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ address }),
  }).catch((cause: unknown) => {
    throw new Error(`The devnet at ${DEVNET_URL} did not answer.`, { cause });
  });
  const { height, error } = (await response.json().catch(() => ({}))) as { height?: string; error?: string };
  if (!response.ok || !height) throw new Error(error ?? `The node at ${DEVNET_URL} has no faucet.`);
  return `The faucet paid you in block ${height}.`;
}

export function Receive({ address }: { address: Address }): ReactNode {
  const text = bech32mAddress(address);
  const [outcome, setOutcome] = useState<{ busy?: boolean; note?: string; error?: string }>({});
  const attempt = (work: Promise<string>) => {
    setOutcome({ busy: true });
    work.then(
      note => setOutcome({ note }),
      (error: unknown) => setOutcome({ error: explain(error) }),
    );
  };
  return (
    <Card title="Receive">
      <output className="address" aria-label="Your address">
        {text}
      </output>
      <div className="row">
        <button onClick={() => attempt(navigator.clipboard.writeText(text).then(() => 'Copied.'))}>Copy address</button>
        {DEVNET_URL && (
          <button disabled={outcome.busy} onClick={() => attempt(askFaucet(text))}>
            Get test funds
          </button>
        )}
      </div>
      {outcome.note && <p role="status">{outcome.note}</p>}
      <Alert message={outcome.error} />
    </Card>
  );
}
