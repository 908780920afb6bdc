import { displayName } from '@gloam/protocol/display-text';
import { type ReactNode, useState } from 'react';
import { Link, useNavigate } from 'react-router-dom';
import { command } from '../commands.ts';
import { Form } from '../components/form.tsx';
import { NodePicker } from '../components/node-picker.tsx';
import { Card, Screen } from '../components/screen.tsx';
import type { UnlockedState } from '../wallet-state.ts';
import { useRead } from './use-read.ts';

const readSites = (): ReturnType<typeof command<'listSites'>> => command('listSites', {});

export function Settings({ state: { node } }: { state: UnlockedState }): ReactNode {
  const [version, setVersion] = useState(0);
  const { value: sites = {} } = useRead(readSites, version);
  const home = (
    <Link className="button quiet" to="/">
      Home
    </Link>
  );
  return (
    <Screen tools={home}>
      <h1>Settings</h1>
      <Card title="Node">
        <div className="row spread">
          <p className="whole">
            {node.url}
            <br />
            <span className="muted small">{displayName(node.chainId)}</span>
          </p>
          <Link className="button quiet" to="/settings/node">
            Change
          </Link>
        </div>
      </Card>
      <Card title="Sites">
        <ul className="list">
          {Object.entries(sites).map(([origin, standing]) => (
            <li key={origin} className="row spread">
              <p className="whole">
                {origin}
                <br />
                <span className="muted small">{standing === 'allowed' ? 'Connected' : 'Never asks'}</span>
              </p>
              <button
                className="quiet"
                onClick={() => void command('forgetSite', { origin }).then(() => setVersion(version + 1))}
              >
                {standing === 'allowed' ? 'Disconnect' : 'Let it ask'}
              </button>
            </li>
          ))}
          {Object.keys(sites).length === 0 && <li className="muted">No site is connected.</li>}
        </ul>
      </Card>
    </Screen>
  );
}

export function ChangeNode({ state: { node } }: { state: UnlockedState }): ReactNode {
  const navigate = useNavigate();
  const [nodeUrl, setNodeUrl] = useState(node.url);
  const [otherChainId, setOtherChainId] = useState<string>();
  const leave = (): void => void navigate('/settings');

  async function change(): Promise<void> {
    const reply = await command('changeNode', { nodeUrl, acceptedChainId: otherChainId });
    if (reply.otherChainId === undefined) leave();
    else setOtherChainId(reply.otherChainId);
  }

  return (
    <Screen>
      <Form
        submit={otherChainId ? 'Switch chains' : 'Use this node'}
        working="Connecting…"
        onSubmit={change}
        onBack={leave}
      >
        <h1>Change the node</h1>
        <NodePicker
          url={nodeUrl}
          onChange={url => {
            setNodeUrl(url);
            setOtherChainId(undefined);
          }}
        />
        {otherChainId && (
          <p className="card whole" role="alert">
            That node is on <strong>{displayName(otherChainId)}</strong>, not {displayName(node.chainId)}. Each chain
            has its own balances. What Gloam knows of this one is kept for when you switch back.
          </p>
        )}
      </Form>
    </Screen>
  );
}
