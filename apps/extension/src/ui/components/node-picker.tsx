import type { TypedNode } from '@gloam/protocol';
import { MAINNET_NODES } from '@gloam/protocol/registry';
import { type ReactNode, useState } from 'react';
import { Choice, Field } from './form.tsx';

interface NodePickerProps {
  node: TypedNode;
  onChange: (node: TypedNode) => void;
}

const KINDS = [
  { value: 'password', label: 'Password' },
  { value: 'key', label: 'Key' },
] as const;

function CredentialFields({ node, onChange }: NodePickerProps): ReactNode {
  const [kind, setKind] = useState<'password' | 'key'>(node.key ? 'key' : 'password');
  const field = (name: keyof TypedNode) => ({
    value: node[name] ?? '',
    onChange: (text: string) => onChange({ ...node, [name]: text }),
  });
  function choose(chosen: typeof kind): void {
    setKind(chosen);
    onChange({ nodeUrl: node.nodeUrl });
  }
  return (
    <details>
      <summary>This node needs a password or a key</summary>
      <div className="stack disclosed">
        <Choice label="It asks for a" options={KINDS} value={kind} onChange={choose} />
        {kind === 'password' ? (
          <div className="pair">
            <Field label="Node's user name" {...field('user')} />
            <Field label="Node's password" type="password" {...field('password')} />
          </div>
        ) : (
          <div className="pair">
            <Field label="Node's key" type="password" {...field('key')} />
            <Field label="Header (optional)" placeholder="Authorization" {...field('keyHeader')} />
          </div>
        )}
        <p className="muted small">
          Gloam seals it with your wallets, and sends it only to this node. Over http, anyone on the way can read it.
        </p>
      </div>
    </details>
  );
}

/** No node is contacted until the user picks it and submits. */
export function NodePicker({ node, onChange }: NodePickerProps): ReactNode {
  const [picked, setPicked] = useState(MAINNET_NODES.some(({ url }) => url === node.nodeUrl));
  function choose(chosen: TypedNode, fromList: boolean): void {
    setPicked(fromList);
    onChange(chosen);
  }
  return (
    <>
      <fieldset className="card node-list" aria-label="Mainnet nodes">
        {MAINNET_NODES.map(({ name, url }) => (
          <label key={url} className="row">
            <input
              type="radio"
              name="node"
              checked={picked && url === node.nodeUrl}
              onChange={() => choose({ nodeUrl: url }, true)}
            />
            <span className="label">{name}</span>
            <span className="muted small clip">{new URL(url).host}</span>
          </label>
        ))}
      </fieldset>
      <Field
        label="Or another node's URL"
        inputMode="url"
        placeholder="https://node.example"
        value={picked ? '' : node.nodeUrl}
        onChange={nodeUrl => choose({ ...node, nodeUrl }, false)}
      />
      {!picked && <CredentialFields node={node} onChange={onChange} />}
    </>
  );
}
