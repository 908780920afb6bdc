import { parseAddress } from '@gloam/protocol';
import type { AddressIndex } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { type ReactNode, useState } from 'react';
import { Field, Form } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { useAccountName } from '../data/accounts.ts';
import { view } from '../services.ts';

export function CheckAddress(): ReactNode {
  const nameOf = useAccountName();
  const [typed, setTyped] = useState('');
  const [answer, setAnswer] = useState<{ typed: string; index?: AddressIndex }>();
  async function check(): Promise<void> {
    setAnswer({ typed, index: (await view.indexByAddress({ address: parseAddress(typed) })).addressIndex });
  }
  const kind = answer?.index?.randomizer.some(Boolean) ? 'a one-time address' : 'the main address';
  return (
    <Page title="Is this address mine?" back="/receive">
      <Form submit="Check" onSubmit={check}>
        <Field
          label="Address"
          rows={4}
          className="address"
          autoFocus
          value={typed}
          onChange={setTyped}
          hint="The check never leaves this device."
        />
      </Form>
      <div role="status">
        {answer?.typed === typed &&
          (answer.index ? (
            <Notice tone="good">
              Yes. It is {kind} of {nameOf(answer.index.account)}.
            </Notice>
          ) : (
            <Notice tone="warn">No. It is not an address of this wallet.</Notice>
          ))}
      </div>
    </Page>
  );
}
