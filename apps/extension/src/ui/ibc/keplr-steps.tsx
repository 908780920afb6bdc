import type { ReactNode } from 'react';
import { Card } from '../components/screen.tsx';

interface KeplrStepsProps {
  chain: string;
  /** The channel's id on that chain, if it is known. */
  counterpartyId: string | undefined;
  asset?: string;
}

export const KeplrSteps = ({ chain, counterpartyId, asset = 'the asset' }: KeplrStepsProps): ReactNode => (
  <Card title="In Keplr">
    <ol className="steps whole small">
      <li>
        Under <strong>Settings → Advanced</strong>, turn on <strong>Manual IBC Transfer</strong>. Older versions call it
        Developer Mode.
      </li>
      <li>
        At the foot of Keplr’s home screen, open <strong>Advanced IBC Transfer</strong>, and choose{' '}
        <strong>{asset}</strong> on <strong>{chain}</strong>.
      </li>
      <li>
        Choose <strong>New IBC Transfer Channel</strong>, with Penumbra as the destination and{' '}
        <strong>{counterpartyId ?? 'its channel to Penumbra'}</strong> as the source channel.
      </li>
      <li>Paste this address, leave the memo empty, and send a small amount first. The fee is paid on {chain}.</li>
    </ol>
    <p className="muted small">Any wallet that makes IBC transfers will do. An exchange’s withdrawal form will not.</p>
  </Card>
);
