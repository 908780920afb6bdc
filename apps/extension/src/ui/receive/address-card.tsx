import type { ReactNode } from 'react';
import { CopyButton } from '../components/copy.tsx';
import { QrCode } from '../components/qr-code.tsx';

export const AddressCard = ({ address, children }: { address: string; children?: ReactNode }): ReactNode => (
  <section className="card stack" aria-label="Address">
    <QrCode text={address} label="QR code of the address" />
    <p className="address">{address}</p>
    <div className="actions">
      <CopyButton text={address} label="Copy" />
      {children}
    </div>
  </section>
);
