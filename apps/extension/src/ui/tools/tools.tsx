import type { JsonValue } from '@bufbuild/protobuf';
import { Code, ConnectError } from '@connectrpc/connect';
import { bytesToHex } from '@noble/hashes/utils.js';
import { jsonOptions } from '@penumbra-zone/protobuf';
import { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { type ReactNode, useState } from 'react';
import { Link, useNavigate, useParams } from 'react-router-dom';
import { Field, Form } from '../components/form.tsx';
import { Screen } from '../components/screen.tsx';
import { view } from '../services.ts';
import { type Tool, type ToolField, TOOLS, wholeNumber } from './catalog.ts';

export function Tools(): ReactNode {
  const { tool: name = '' } = useParams();
  const tool = Object.hasOwn(TOOLS, name) ? TOOLS[name] : undefined;
  const home = (
    <Link className="button quiet" to="/">
      Home
    </Link>
  );
  return <Screen tools={home}>{tool ? <ToolForm key={name} tool={tool} /> : <ToolList />}</Screen>;
}

const ToolList = (): ReactNode => (
  <>
    <h1>Tools</h1>
    <ul className="card list">
      {Object.entries(TOOLS).map(([name, { title, purpose }]) => (
        <li key={name}>
          <Link to={`/tools/${name}`}>{title}</Link>
          <p className="muted small">{purpose}</p>
        </li>
      ))}
    </ul>
  </>
);

/** Has the user approve a plan, and says where it landed. */
async function send(plan: JsonValue, onStep: (step: string) => void): Promise<string> {
  onStep('Waiting for your approval…');
  let transaction;
  for await (const { status } of view.authorizeAndBuild({
    transactionPlan: TransactionPlan.fromJson(plan, jsonOptions),
  })) {
    if (status.case === 'complete') transaction = status.value.transaction;
    else if (status.value?.progress) onStep(`Proving, ${Math.round(100 * status.value.progress)}%…`);
  }
  onStep('Waiting for a block…');
  for await (const { status } of view.broadcastTransaction({ transaction, awaitDetection: true })) {
    if (status.case !== 'confirmed') continue;
    return `Confirmed in block ${status.value.detectionHeight}: ${bytesToHex(status.value.id?.inner ?? new Uint8Array())}`;
  }
  throw new Error('The transaction was sent, but not yet seen in a block.');
}

function ToolForm({ tool }: { tool: Tool }): ReactNode {
  const navigate = useNavigate();
  const [typed, setTyped] = useState(tool.fields.map(({ choices }) => choices?.[0] ?? ''));
  const [account, setAccount] = useState('0');
  const [step, setStep] = useState<string>();
  const [outcomes, setOutcomes] = useState<string[]>([]);
  const [isStale, setStale] = useState(false);

  async function run(): Promise<void> {
    setStep('Planning…');
    setOutcomes([]);
    setStale(false);
    try {
      const plans = await tool.plan(typed, Number(wholeNumber(account, 'account')));
      if (plans.length === 0) setOutcomes(['There is nothing to do.']);
      for (const [i, plan] of plans.entries()) {
        const outcome = await send(plan, text =>
          setStep(plans.length > 1 ? `${i + 1} of ${plans.length}: ${text}` : text),
        );
        setOutcomes(earlier => [...earlier, outcome]);
      }
    } catch (error) {
      setStale(error instanceof ConnectError && error.code === Code.Aborted);
      throw error;
    }
  }

  return (
    <Form
      submit={isStale ? 'Plan it again' : 'Review'}
      working={step}
      onSubmit={run}
      onBack={() => void navigate('/tools')}
    >
      <h1>{tool.title}</h1>
      <p className="muted">{tool.purpose}</p>
      {tool.fields.map((field, i) => (
        <ToolInput
          key={field.label}
          {...field}
          value={typed[i] ?? ''}
          onChange={value => setTyped(typed.with(i, value))}
        />
      ))}
      <Field label="Account" inputMode="numeric" value={account} onChange={setAccount} />
      {outcomes.map(outcome => (
        <p key={outcome} className="card good small whole" role="status">
          {outcome}
        </p>
      ))}
    </Form>
  );
}

function ToolInput({ choices, ...field }: ToolField & { value: string; onChange: (value: string) => void }): ReactNode {
  if (!choices) return <Field {...field} />;
  return (
    <fieldset className="row" aria-label={field.label}>
      {choices.map(choice => (
        <label key={choice} className="row card">
          <input
            type="radio"
            name={field.label}
            checked={field.value === choice}
            onChange={() => field.onChange(choice)}
          />
          {choice}
        </label>
      ))}
    </fieldset>
  );
}
