import type { Order } from '@gloam/wallet';
import type { ReactNode } from 'react';
import { Form } from '../components/form.tsx';
import { useUnlocked } from '../wallet-state.ts';
import { useSubmitShown } from './use-transact.ts';

interface ActionButtonProps {
  label: string;
  title: string;
  order: Order;
}

/** A transaction that needs nothing typed. A wallet that can only view is not offered it. */
export function ActionButton({ label, title, order }: ActionButtonProps): ReactNode {
  const submit = useSubmitShown(JSON.stringify(order));
  if (useUnlocked().wallet.viewOnly) return null;
  async function run(): Promise<void> {
    await submit(title, [order]);
  }
  return (
    <Form submit={label} working="Planning…" onSubmit={run}>
      {null}
    </Form>
  );
}
