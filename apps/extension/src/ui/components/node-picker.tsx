import { ChainRegistryClient } from '@penumbra-labs/registry';
import { type ReactNode, useState } from 'react';
import { Field } from './form.tsx';

/** From the data inside the package. None of them is contacted until the user picks it and submits. */
const MAINNET_NODES = new ChainRegistryClient().bundled.globals().rpcs;

export function NodePicker({ url, onChange }: { url: string; onChange: (url: string) => void }): ReactNode {
  const [picked, setPicked] = useState(MAINNET_NODES.some(node => node.url === url));
  const choose = (chosen: string, fromList: boolean): void => {
    setPicked(fromList);
    onChange(chosen);
  };
  return (
    <>
      <fieldset className="card list" aria-label="Mainnet nodes">
        {MAINNET_NODES.map(node => (
          <label key={node.url} className="row">
            <input
              type="radio"
              name="node"
              checked={picked && node.url === url}
              onChange={() => choose(node.url, true)}
            />
            <span>
              {node.name}
              <br />
              <span className="muted small whole">{new URL(node.url).host}</span>
            </span>
          </label>
        ))}
      </fieldset>
      <Field
        label="Or another node's URL"
        inputMode="url"
        placeholder="https://node.example"
        value={picked ? '' : url}
        onChange={typed => choose(typed, false)}
      />
    </>
  );
}
