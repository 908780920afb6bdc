import { displayName, type TypedNode } from '@gloam/protocol';
import type { SyncState, SyncStatus } from '@gloam/sync';
import { Plus, Server } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link, useNavigate } from 'react-router-dom';
import type { NodeHealth, NodeSummary } from '@gloam/wallet';
import { command } from '../commands.ts';
import { Dialog } from '../components/dialog.tsx';
import { Form } from '../components/form.tsx';
import { Fact, Facts, Item } from '../components/list.tsx';
import { NodePicker } from '../components/node-picker.tsx';
import { Badge, Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Card, Problem } from '../components/screen.tsx';
import { useRead } from '../data/read.ts';
import { useUnlocked } from '../wallet-state.ts';
import { useAttempt } from './parts.tsx';

const ROUTE = '/settings/node';
/** A minute of blocks. A smaller gap may be only the time between two requests. */
const BEHIND_BLOCKS = 12;

type HealthLabel = [tone: 'good' | 'warn' | 'bad' | undefined, word: string, detail: string];

const CHECK_EVERY_MS = 30_000;

const FAULTS: Partial<Record<SyncState, [HealthLabel[0], word: string]>> = {
  node_unreachable: ['bad', 'No answer'],
  node_stale: ['warn', 'Behind'],
  line_too_slow: ['bad', 'Cuts off'],
  wrong_chain: ['bad', 'Wrong chain'],
  bad_blocks: ['bad', 'Bad blocks'],
  tree_mismatch: ['bad', 'Fails the checks'],
  bad_signatures: ['bad', 'Fails the checks'],
};

/** Sync knows more about the node in use than one probe can show, and the notice above the screen follows sync too. */
function labelOfNodeInUse(sync: SyncStatus | undefined, probed: HealthLabel, { chainId }: NodeSummary): HealthLabel {
  const fault = sync && FAULTS[sync.state];
  if (fault) return [...fault, displayName(chainId)];
  if (probed[0] === 'good' && sync?.state !== 'connecting') return probed;
  return sync?.state === 'synced' && probed[0] !== 'bad'
    ? ['good', 'Healthy', probed[2]]
    : [undefined, 'Checking…', probed[2]];
}

function healthLabelOf({ chainId }: NodeSummary, health: NodeHealth | undefined, walletHeight = 0): HealthLabel {
  if (!health) return [undefined, 'Checking…', displayName(chainId)];
  if ('problem' in health) return ['bad', 'No answer', health.problem];
  if (health.chainId !== chainId) {
    return ['bad', 'Wrong chain', `It is on ${displayName(health.chainId)} now, not ${displayName(chainId)}.`];
  }
  const height = Number(health.height);
  const detail = `${displayName(chainId)} · block ${height.toLocaleString('en')} · ${health.milliseconds} ms`;
  return health.isStale || height + BEHIND_BLOCKS < walletHeight
    ? ['warn', 'Behind', detail]
    : ['good', 'Healthy', detail];
}

function NodeItem({
  setting,
  round,
  children,
}: {
  setting: NodeSummary;
  round: number;
  children: ReactNode;
}): ReactNode {
  const { node, sync } = useUnlocked();
  const { url, chainId } = setting;
  const isInUse = url === node.url;
  const { data: probed = healthLabelOf(setting, undefined) } = useRead(
    ['node health', url, node.url, round, isInUse ? sync?.state : undefined],
    async () => {
      const health = await command('nodeHealth', { url }).catch((error: Error) => ({ problem: error.message }));
      // Use the wallet's height at the time of the probe, or a healthy node would seem to fall behind while the screen
      // is open.
      return healthLabelOf(setting, health, chainId === node.chainId ? sync?.height : 0);
    },
    { everyMs: CHECK_EVERY_MS },
  );
  const [tone, word, detail] = isInUse ? labelOfNodeInUse(sync, probed, setting) : probed;
  return (
    <Item icon={<Server />} title={url} detail={detail}>
      <div className="row wrap spread">
        <span className="row">
          <Badge tone={tone}>{word}</Badge>
          {isInUse && <Badge>In use</Badge>}
          {setting.hasCredential && <Badge>Signed in</Badge>}
        </span>
        <span className="row">{children}</span>
      </div>
    </Item>
  );
}

export function Nodes(): ReactNode {
  const { node, chosenNode, spareNodes } = useUnlocked();
  const [round, setRound] = useState(() => Date.now());
  const [problem, attempt] = useAttempt();
  const use = (nodeUrl: string): void =>
    attempt(
      command('changeNode', { nodeUrl }).then(({ otherChainId }) => {
        if (otherChainId) throw new Error(`That node is on ${displayName(otherChainId)} now, so nothing was changed.`);
      }),
    );
  const again = (
    <button className="quiet" onClick={() => setRound(Date.now())}>
      Check again
    </button>
  );
  return (
    <Page title="Nodes" back="/settings" tools={again}>
      {node.url !== chosenNode.url && <Notice tone="warn">Your node failed, so a spare has taken over.</Notice>}
      <Problem>{problem}</Problem>
      <Card title="Your node">
        <ul className="list">
          <NodeItem key={chosenNode.url} setting={chosenNode} round={round}>
            {node.url !== chosenNode.url && (
              <button className="quiet" onClick={() => use(chosenNode.url)}>
                Go back to it
              </button>
            )}
            <Link className="button quiet" to={`${ROUTE}/change`}>
              Change
            </Link>
          </NodeItem>
        </ul>
      </Card>
      <Card title="Spare nodes">
        {spareNodes.length === 0 && <p className="muted">You have none.</p>}
        <ul className="list">
          {spareNodes.map(spare => (
            <NodeItem key={spare.url} setting={spare} round={round}>
              {spare.chainId === node.chainId && (
                <button className="quiet" onClick={() => use(spare.url)}>
                  Make it my node
                </button>
              )}
              <button className="quiet" onClick={() => attempt(command('removeSpareNode', spare))}>
                Remove
              </button>
            </NodeItem>
          ))}
        </ul>
      </Card>
      <Link className="button" to={`${ROUTE}/spare`}>
        <Plus />
        Add a spare node
      </Link>
      <p className="muted small">If your node fails, Gloam turns to one of your spares, and never to any other node.</p>
    </Page>
  );
}

export function ChangeNode(): ReactNode {
  const { node } = useUnlocked();
  const navigate = useNavigate();
  const [typed, setTyped] = useState<TypedNode>({ nodeUrl: '' });
  const [otherChainId, setOtherChainId] = useState<string>();
  const decline = (): void => setOtherChainId(undefined);

  async function change(acceptedChainId?: string): Promise<void> {
    const reply = await command('changeNode', { ...typed, acceptedChainId });
    if (reply.otherChainId === undefined) await navigate(ROUTE);
    else setOtherChainId(reply.otherChainId);
  }

  return (
    <Page title="Change the node" back={ROUTE}>
      <Form submit="Use this node" working="Connecting…" onSubmit={change}>
        <p className="muted">On the same chain, Gloam keeps what it has synced.</p>
        <NodePicker node={typed} onChange={setTyped} />
      </Form>
      {otherChainId && (
        <Dialog title="That is another chain" onClose={decline}>
          <Form submit="Switch chains" working="Switching…" onSubmit={() => change(otherChainId)} onBack={decline}>
            <Facts>
              <Fact name="You are on">{displayName(node.chainId)}</Fact>
              <Fact name="That node is on">{displayName(otherChainId)}</Fact>
            </Facts>
            <Notice tone="warn">
              Each chain has its own balances. What Gloam knows of this one is kept for when you switch back.
            </Notice>
          </Form>
        </Dialog>
      )}
    </Page>
  );
}

export function AddSpareNode(): ReactNode {
  const navigate = useNavigate();
  const [typed, setTyped] = useState<TypedNode>({ nodeUrl: '' });
  const add = (): Promise<void> => command('addSpareNode', typed).then(() => navigate(ROUTE));
  return (
    <Page title="Add a spare node" back={ROUTE}>
      <Form submit="Accept this node" working="Connecting…" onSubmit={add}>
        <p className="muted">
          Gloam may turn to it without asking. It then sees what your node sees: your IP address, and what you send.
        </p>
        <NodePicker node={typed} onChange={setTyped} />
      </Form>
    </Page>
  );
}
