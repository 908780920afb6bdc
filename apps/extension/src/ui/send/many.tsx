import { formatValue } from '@gloam/protocol/assets';
import { type ListOptions, type Payee, type PayeeList, readPayees, splitByPaid } from '@gloam/protocol/payees/list';
import { checkListSize, textOfList } from '@gloam/protocol/payees/rows';
import { checkMemoText } from '@gloam/protocol/plan/limits';
import { LEDGER } from '@gloam/protocol/signing/ledger-limits';
import { list, netOf } from '@gloam/protocol/values';
import { FileUp } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { command } from '../commands.ts';
import { keepWhole } from '../components/figures.tsx';
import { FileButton } from '../components/file-button.tsx';
import { Choice, Field, Form } from '../components/form.tsx';
import { Fact, Facts } from '../components/list.tsx';
import { Notice } from '../components/notice.tsx';
import { Loaded } from '../components/states.tsx';
import { type Assets, keyOf, nameOf, show, useAssets } from '../data/assets.ts';
import { useAvailable } from '../data/available.ts';
import { useContactNames } from '../data/contacts.ts';
import { useDraft } from '../data/drafts.tsx';
import type { Holding } from '../data/holdings.ts';
import { usePending } from '../data/pending.ts';
import { useRead } from '../data/read.ts';
import { useBlocksIn, useTip } from '../data/time.ts';
import { messageOf } from '../errors.ts';
import { AccountField } from '../fields/account.tsx';
import { AssetField } from '../fields/asset.tsx';
import { Funded } from '../fields/funded.tsx';
import { useCheck, useIsSettled } from '../fields/use-check.ts';
import { type SourceFields, useSource } from '../fields/use-source.ts';
import { count, plural } from '../format.ts';
import { InTab } from '../settings/parts.tsx';
import { useTransact } from '../transact/use-transact.ts';
import { useUnlocked } from '../wallet-state.ts';
import { partsFor, payInParts } from './pay-in-parts.ts';

const BLANK = { list: '', memo: '', mark: 'ask' as 'ask' | '.' | ',', repeatsFrom: -1 };
const MARKS = [
  { value: '.', label: 'A point: 1,000 is a thousand' },
  { value: ',', label: 'A comma: 1,000 is one' },
] as const;
const DAY_SECONDS = 86_400;
const MOST_SHOWN = 100;

function Payees({ title, payees }: { title: string; payees: Payee[] }): ReactNode {
  const contacts = useContactNames();
  return (
    payees.length > 0 && (
      <details className="card">
        <summary>
          {keepWhole(`${title}: ${plural(payees.length, 'payment')}, ${list(netOf(payees.map(({ value }) => value)))}`)}
        </summary>
        <Facts>
          {payees.map(({ line, address, value }) => (
            <Fact key={line} name={`${line}. ${contacts.get(address) ?? `…${address.slice(-8)}`}`}>
              {formatValue(value)}
            </Fact>
          ))}
        </Facts>
      </details>
    )
  );
}

function useList(text: string, options: ListOptions): PayeeList {
  const { asset, assets, contacts, decimalMark } = options;
  const [key, names] = [keyOf(asset), JSON.stringify(contacts)];
  return useMemo(() => {
    try {
      return readPayees(text, options);
    } catch (error) {
      return { payees: [], problems: [{ line: 0, text: messageOf(error) }], remarks: [], isAmbiguous: false };
    }
    // eslint-disable-next-line react-hooks/exhaustive-deps -- Each address takes curve arithmetic, and the objects are new at every block.
  }, [text, key, assets, names, decimalMark]);
}

function ManyForm({ holdings, first, known }: { holdings: Holding[]; first: Holding; known: Assets }): ReactNode {
  const [transact, { contacts }, tip, blocksIn] = [useTransact(), useUnlocked(), useTip(), useBlocksIn()];
  const maxActions = useUnlocked().wallet.signer === 'ledger' ? LEDGER.actions : Infinity;
  const draft = useDraft<typeof BLANK & SourceFields>('many', BLANK);
  const { values: typed, bind, change } = draft;
  const { account, setAccount, assets, asset, setAsset } = useSource(holdings, first, draft);
  const [availableOf, pending] = [useAvailable(holdings, account), usePending()];
  const [fileProblem, setFileProblem] = useState<string>();
  const options = { asset, assets: known.all, contacts, decimalMark: typed.mark === 'ask' ? undefined : typed.mark };
  const { payees, problems, remarks, isAmbiguous } = useList(typed.list, options);
  const isSettled = useIsSettled(typed.list);

  // What has been paid is read from the chain, so it is known whatever closed or locked halfway.
  const readPaid = () =>
    command('paymentsAfter', {
      height: typed.repeatsFrom >= 0 ? typed.repeatsFrom : Math.max(0, tip - blocksIn(DAY_SECONDS)),
    });
  const paid = useRead(['paid', typed.repeatsFrom], readPaid, { live: true, enabled: payees.length > 0 });
  const { done, due } = splitByPaid(payees, paid.data ?? []);

  async function load(file: File): Promise<void> {
    checkListSize(file.size);
    change({ list: textOfList(new Uint8Array(await file.arrayBuffer())), mark: 'ask', repeatsFrom: -1 });
  }

  async function pay(): Promise<void> {
    if (problems.length > 0)
      throw new Error(`Nothing was sent: ${plural(problems.length, 'line')} must be put right first.`);
    if (payees.length === 0) throw new Error('Enter at least one address and its amount.');
    if (pending.some(({ stage, isClaim }) => stage !== 'failed' && !isClaim)) {
      throw new Error(
        'Another transaction is not in a block yet, and may pay some of these. Home shows how it is going.',
      );
    }
    const left = splitByPaid(payees, await readPaid()).due;
    if (left.length === 0) throw new Error('All of these have been paid.');
    const short = netOf(left.map(({ value }) => value)).find(({ amount, metadata }) => amount > availableOf(metadata!));
    if (short)
      throw new Error(
        `These need ${formatValue(short)}, but the account has ${show(availableOf(short.metadata!), short.metadata)}.`,
      );
    if (await payInParts(transact, account, left, typed.memo, maxActions)) draft.clear();
  }

  const file = (
    <FileButton
      onFile={chosen =>
        void load(chosen).then(
          () => setFileProblem(undefined),
          (error: unknown) => setFileProblem(messageOf(error)),
        )
      }
    >
      <FileUp />
      CSV file
    </FileButton>
  );
  return (
    <Form submit="Review" working="Paying…" onSubmit={pay}>
      <Field
        label="Payments"
        rows={8}
        className="address"
        placeholder={`penumbra1…, 12.5\nA contact's name, 40, ${nameOf(asset)}`}
        hint="One on each line: an address or a contact, an amount, and perhaps its asset."
        problem={fileProblem}
        tools={file}
        {...bind('list')}
      />
      {isSettled && problems.length > 0 && (
        <ul className="problem plain stack tight" aria-label="Bad lines">
          {problems.slice(0, MOST_SHOWN).map(({ line, text }) => (
            <li key={line}>{line > 0 ? `Line ${line}: ${text}` : text}</li>
          ))}
          {problems.length > MOST_SHOWN && <li>And {count(problems.length - MOST_SHOWN)} more</li>}
        </ul>
      )}
      {(isAmbiguous || typed.mark !== 'ask') && (
        <Choice<typeof typed.mark> label="The list's decimal mark" options={MARKS} {...bind('mark')} />
      )}
      {remarks.length > 0 && <Notice>{remarks.slice(0, 10).join(' ')}</Notice>}
      <Payees title={typed.repeatsFrom >= 0 ? 'Paid' : 'Paid in the last day, and left out'} payees={done} />
      {done.length > 0 && (
        <button type="button" className="quiet" onClick={() => change({ repeatsFrom: tip })}>
          Pay them again
        </button>
      )}
      <Payees title="To pay" payees={due} />
      {partsFor(due, maxActions) > 1 && (
        <Notice>
          These may need {partsFor(due, maxActions)} transactions, each with its own approval. Keep this page open.
        </Notice>
      )}
      <div className="pair">
        <AccountField label="From" value={account} onChange={setAccount} />
        <AssetField label="Asset, if a line names none" {...{ assets, account }} value={asset} onChange={setAsset} />
      </div>
      <Field
        label="Memo (optional)"
        hint="One transaction has one memo, and every recipient reads it."
        problem={useCheck(typed.memo, checkMemoText)}
        {...bind('memo')}
      />
    </Form>
  );
}

export function PayMany(): ReactNode {
  const assets = useAssets();
  return (
    <InTab>
      <Funded verb="send">
        {(holdings, first) => <Loaded query={assets}>{known => <ManyForm {...{ holdings, first, known }} />}</Loaded>}
      </Funded>
    </InTab>
  );
}
