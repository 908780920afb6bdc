import { bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { ReactNode } from 'react';
import { useAttempt } from './attempt.ts';
import { Alert, Card, Code } from './card.tsx';
import { SETTINGS } from './settings.ts';

const { devnetUrl } = SETTINGS;

async function callFaucet(address: string): Promise<string> {
  const response = await fetch(`${devnetUrl}/faucet`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ address }),
  }).catch((cause: unknown) => {
    throw new Error(`The devnet at ${devnetUrl} did not answer.`, { cause });
  });
  // A body that is not JSON did not come from a faucet, which the next line reports.
  const { height, error } = (await response.json().catch(() => ({}))) as { height?: string; error?: string };
  if (!response.ok || !height) throw new Error(error ?? `The node at ${devnetUrl} has no faucet.`);
  return `The faucet paid you in block ${height}.`;
}

export function Receive({ address }: { address?: Address }): ReactNode {
  const [{ busy, value: note, error }, attempt] = useAttempt<string>();
  if (!address) return <Card title="Receive" children={<p className="muted">Loading…</p>} />;
  const text = bech32mAddress(address);
  return (
    <Card title="Receive">
      <Code label="Your address">{text}</Code>
      <div className="row">
        <button onClick={() => attempt(() => navigator.clipboard.writeText(text).then(() => 'Copied.'))}>
          Copy address
        </button>
        {devnetUrl && (
          <button disabled={busy} onClick={() => attempt(() => callFaucet(text))}>
            Get test funds
          </button>
        )}
      </div>
      {note && <p role="status">{note}</p>}
      <Alert error={error} />
    </Card>
  );
}
