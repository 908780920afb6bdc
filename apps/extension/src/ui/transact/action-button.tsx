import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { ReactNode } from 'react';
import { Form } from '../components/form.tsx';
import { useUnlocked } from '../wallet-state.ts';
import { useTransact } from './use-transact.ts';

interface ActionButtonProps {
  label: string;
  title: string;
  plan: () => Promise<TransactionPlan[]>;
}

/** A transaction that needs nothing typed. A wallet that can only view is not offered it. */
export function ActionButton({ label, title, plan }: ActionButtonProps): ReactNode {
  const transact = useTransact();
  if (useUnlocked().wallet.viewOnly) return null;
  return (
    <Form submit={label} working="Planning…" onSubmit={async () => void (await transact(title, plan))}>
      {null}
    </Form>
  );
}
