// The first steps of a wallet whose key is not in this browser.
import { addressAt, parseViewingKey } from '@gloam/crypto-wasm';
import { formatAddress, formatViewingKey, parseBirthday, parseTypedViewingKey } from '@gloam/protocol';
import { LEDGER, parsePairing, parsePcliConfig } from '@gloam/protocol/signing';
import type { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { Cpu, FileKey, QrCode, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { Form } from '../components/form.tsx';
import { Item } from '../components/list.tsx';
import { Notice } from '../components/notice.tsx';
import { NO_LEDGER, withLedger } from '../ledger/with-ledger.ts';
import { MessageIn } from '../messages/message-in.tsx';
import type { Step, StepProps } from './draft.ts';
import { FirstBlockField } from './fields.tsx';
import { MakeTogether } from './make-together.tsx';

function AddLedger({ draft, change, back, next }: StepProps): ReactNode {
  async function connect(): Promise<void> {
    parseBirthday(draft.birthday);
    change({ viewingKey: formatViewingKey(await withLedger(ledger => ledger.viewingKey())) });
    await next();
  }
  if (NO_LEDGER) {
    return (
      <>
        <Notice tone="warn">{NO_LEDGER}</Notice>
        <button onClick={back}>Back</button>
      </>
    );
  }
  return (
    <Form submit="Connect" working="Connecting…" onSubmit={connect} onBack={back}>
      <p>Plug in the Ledger, unlock it, and open its Penumbra app. Gloam takes only its viewing key.</p>
      <Notice>
        With a Ledger you can pay, stake, unshield, and use orders and auctions. Its app cannot swap or vote, and signs
        at most {LEDGER.actions} steps at once.
      </Notice>
      <FirstBlockField values={draft} change={change} />
    </Form>
  );
}

/** A step that takes one message, and then a first block. */
const messageStep = (
  field: 'viewingKey' | 'pcliConfig',
  label: string,
  advice: string,
  addressKey: (message: string) => FullViewingKey,
) =>
  function MessageStep({ draft, change, back, next }: StepProps): ReactNode {
    function check(): Promise<void> {
      if (!draft[field]) throw new Error('Paste it and choose “Read it”, or use a file or the camera.');
      parseBirthday(draft.birthday);
      return next();
    }
    const key = draft[field] ? addressKey(draft[field]) : undefined;
    return (
      <Form submit="Continue" onSubmit={check} onBack={back}>
        <p>{advice}</p>
        {key ? (
          <Notice tone="good">
            Gloam has read it. Its first address is{' '}
            <span className="address">{formatAddress(addressAt(parseViewingKey(key), { account: 0 }))}</span>
          </Notice>
        ) : (
          <MessageIn
            label={label}
            onMessage={message =>
              Promise.resolve(message)
                .then(addressKey)
                .then(() => change({ [field]: message }))
            }
          />
        )}
        <FirstBlockField values={draft} change={change} />
      </Form>
    );
  };

export const SIGNER_STEPS = {
  ledger: [{ title: 'Add a Ledger', Body: AddLedger }],
  paired: [
    {
      title: 'Pair an offline signer',
      Body: messageStep(
        'viewingKey',
        'Pairing code',
        'On the offline computer, set Gloam up as an offline signer, and have it show its pairing code.',
        parsePairing,
      ),
    },
  ],
  together: [{ title: 'Make a shared wallet', Body: MakeTogether }],
  pcli: [
    {
      title: 'Import a share',
      Body: messageStep(
        'pcliConfig',
        "pcli's config.toml",
        'Gloam takes your share of a threshold wallet from it, and seals that under your password.',
        text => parseTypedViewingKey(parsePcliConfig(text).fvk),
      ),
    },
  ],
} satisfies Record<string, Step[]>;

export const SignerMethods = ({
  onBegin,
  children,
}: {
  onBegin: (method: keyof typeof SIGNER_STEPS) => void;
  children?: ReactNode;
}): ReactNode => (
  <ul className="card list" aria-label="With the key kept elsewhere">
    <Item icon={<Cpu />} title="Add a Ledger" detail="It signs over USB" onClick={() => onBegin('ledger')} />
    <Item
      icon={<QrCode />}
      title="Pair an offline signer"
      detail="It signs by QR code or file"
      onClick={() => onBegin('paired')}
    />
    <Item
      icon={<Users />}
      title="Make a shared wallet"
      detail="Several members must sign"
      onClick={() => onBegin('together')}
    />
    <Item icon={<FileKey />} title="Import a share" detail="From pcli's config" onClick={() => onBegin('pcli')} />
    {children}
  </ul>
);
