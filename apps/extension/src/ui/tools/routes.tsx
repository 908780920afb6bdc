import type { ReactNode } from 'react';
import type { RouteObject } from 'react-router-dom';
import { Choice, Field, Form } from '../components/form.tsx';
import { Item } from '../components/list.tsx';
import { Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { useDraft } from '../data/drafts.tsx';
import { useSignerLimits } from '../data/signer.ts';
import { AccountField } from '../fields/account.tsx';
import { useSubmitDraft } from '../transact/use-transact.ts';
import { type Tool, TOOLS } from './catalog.ts';

function SignerLimit(): ReactNode {
  const reason = useSignerLimits().cannot?.tools;
  return reason && <Notice>{reason}</Notice>;
}

const ToolList = (): ReactNode => (
  <Page title="Tools">
    <SignerLimit />
    <ul className="card list">
      {Object.entries(TOOLS).map(([name, { title, purpose }]) => (
        <Item key={name} to={`/tools/${name}`} title={title} detail={purpose} />
      ))}
    </ul>
  </Page>
);

function ToolForm({ tool }: { tool: Tool }): ReactNode {
  const draft = useDraft(tool.title, { typed: tool.fields.map(({ choices }) => choices?.[0] ?? ''), account: 0 });
  const submit = useSubmitDraft(draft);
  const { typed, account } = draft.values;
  async function run(): Promise<void> {
    await submit(tool.title, [await tool.order(typed, account)]);
  }
  return (
    <Page title={tool.title} back="/tools">
      <p className="muted">{tool.purpose}</p>
      <Form submit="Review" working="Planning…" onSubmit={run}>
        {tool.fields.map(({ choices, ...field }, i) => {
          const input = {
            ...field,
            value: typed[i] ?? '',
            onChange: (value: string) => draft.change({ typed: typed.with(i, value) }),
          };
          return choices ? (
            <Choice key={field.label} {...input} options={choices.map(value => ({ value, label: value }))} />
          ) : (
            <Field key={field.label} {...input} />
          );
        })}
        <AccountField {...draft.bind('account')} />
      </Form>
    </Page>
  );
}

export const routes: RouteObject[] = [
  { path: '/tools', Component: ToolList },
  ...Object.entries(TOOLS).map(([name, tool]) => ({
    path: `/tools/${name}`,
    element: <ToolForm key={name} tool={tool} />,
  })),
];
