import { assetKey, checkListSize, type ListOptions, type PayeeList, readPayees, textOfList } from '@gloam/protocol';
import { checkMemoText } from '@gloam/protocol/plan';
import { FileUp } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { FileButton } from '../components/file-button.tsx';
import { Choice, Field, Form } from '../components/form.tsx';
import { Notice } from '../components/notice.tsx';
import { Loaded } from '../components/states.tsx';
import { type Assets, keyOf, nameOf, useAssets } from '../data/assets.ts';
import { useDraft } from '../data/drafts.tsx';
import type { Holding } from '../data/holdings.ts';
import { messageOf } from '../errors.ts';
import { AccountField } from '../fields/account.tsx';
import { AssetField } from '../fields/asset.tsx';
import { Funded } from '../fields/funded.tsx';
import { useCheck, useIsSettled } from '../fields/use-check.ts';
import { type SourceFields, useSource } from '../fields/use-source.ts';
import { count, plural } from '../format.ts';
import { InTab } from '../settings/parts.tsx';
import { useSubmitDraft } from '../transact/use-transact.ts';
import { useUnlocked } from '../wallet-state.ts';
import { ListPreview } from './list-preview.tsx';

const BLANK = { list: '', memo: '', mark: 'ask' as 'ask' | '.' | ',', repeatsAfter: undefined as number | undefined };
const MARKS = [
  { value: '.', label: 'A point: 1,000 is a thousand' },
  { value: ',', label: 'A comma: 1,000 is one' },
] as const;
const MAX_SHOWN = 100;

function useList(text: string, options: ListOptions): PayeeList {
  const { asset, assets, contacts, decimalMark } = options;
  const key = keyOf(asset);
  const names = JSON.stringify(contacts);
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
  const { contacts } = useUnlocked();
  const draft = useDraft<typeof BLANK & SourceFields>('many', BLANK);
  const submit = useSubmitDraft(draft);
  const { values: typed, bind, change } = draft;
  const { account, setAccount, assets, asset, setAsset } = useSource(holdings, first, draft);
  const [fileProblem, setFileProblem] = useState<string>();
  const options = { asset, assets: known.all, contacts, decimalMark: typed.mark === 'ask' ? undefined : typed.mark };
  const { payees, problems, remarks, isAmbiguous } = useList(typed.list, options);
  const isSettled = useIsSettled(typed.list);

  const rows = payees.map(({ address, value }) => ({
    address,
    asset: assetKey(value.assetId),
    amount: String(value.amount),
  }));
  const order = { account, memo: typed.memo, rows, repeatsAfter: typed.repeatsAfter };

  async function load(file: File): Promise<void> {
    checkListSize(file.size);
    change({ list: textOfList(new Uint8Array(await file.arrayBuffer())), mark: 'ask', repeatsAfter: undefined });
  }

  async function pay(): Promise<void> {
    if (problems.length > 0)
      throw new Error(`Nothing was sent: ${plural(problems.length, 'line')} must be put right first.`);
    if (payees.length === 0) throw new Error('Enter at least one address and its amount.');
    await submit('Pay many', [{ kind: 'list', ...order }]);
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
    <Form submit="Review" working="Planning…" onSubmit={pay}>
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
          {problems.slice(0, MAX_SHOWN).map(({ line, text }) => (
            <li key={line}>{line > 0 ? `Line ${line}: ${text}` : text}</li>
          ))}
          {problems.length > MAX_SHOWN && <li>And {count(problems.length - MAX_SHOWN)} more</li>}
        </ul>
      )}
      {(isAmbiguous || typed.mark !== 'ask') && (
        <Choice<typeof typed.mark> label="The list's decimal mark" options={MARKS} {...bind('mark')} />
      )}
      {remarks.length > 0 && <Notice>{remarks.slice(0, 10).join(' ')}</Notice>}
      {payees.length > 0 && (
        <ListPreview payees={payees} order={order} onRepeat={repeatsAfter => change({ repeatsAfter })} />
      )}
      <div className="pair">
        <AccountField label="From" value={account} onChange={setAccount} />
        <AssetField
          label="Asset, if a line names none"
          assets={assets}
          account={account}
          value={asset}
          onChange={setAsset}
        />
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
        {(holdings, first) => (
          <Loaded query={assets}>{known => <ManyForm holdings={holdings} first={first} known={known} />}</Loaded>
        )}
      </Funded>
    </InTab>
  );
}
