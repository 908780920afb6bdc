import { displayName } from '@gloam/protocol/display-text';
import type { Grant } from '@gloam/services/grants/grant';
import { Ban, Globe } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import type { SiteList } from '@gloam/wallet/commands/sites';
import type { AccountOption } from '@gloam/wallet/prompts';
import { command } from '../commands.ts';
import { Dialog } from '../components/dialog.tsx';
import { Form } from '../components/form.tsx';
import { Item } from '../components/list.tsx';
import { Page } from '../components/page.tsx';
import { Card, Problem } from '../components/screen.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { useRead } from '../data/read.ts';
import { messageOf } from '../errors.ts';
import { useUnlocked } from '../wallet-state.ts';
import { GrantFields } from './grant-fields.tsx';

type Site = SiteList['connected'][number];

function inWords({ accounts, canSign }: Grant, options: AccountOption[], viewOnly: boolean): string {
  const label = (account: number) => options.find(({ index }) => index === account)?.label ?? `Account ${account}`;
  const extent = accounts === 'all' ? 'All accounts' : accounts.map(label).join(', ');
  return `${canSign && !viewOnly ? 'Views and asks to sign' : 'Only views'} · ${extent}`;
}

function ChangeAccess({ site, accounts, onClose }: { site: Site; accounts: AccountOption[]; onClose: () => void }) {
  const { viewOnly } = useUnlocked().wallet;
  const [grant, setGrant] = useState(site.grant);
  return (
    <Dialog title={site.origin} onClose={onClose}>
      <Form submit="Save" onSubmit={() => command('changeGrant', { origin: site.origin, grant }).then(onClose)}>
        <GrantFields grant={grant} onChange={setGrant} accounts={accounts} viewOnly={viewOnly} />
        <p className="muted small">A change ends the site’s open requests at once. It keeps what it has seen.</p>
      </Form>
    </Dialog>
  );
}

export function Sites(): ReactNode {
  const { wallet, wallets } = useUnlocked();
  const query = useRead(['sites'], () => command('listSites', {}));
  const [changing, setChanging] = useState<Site>();
  const [problem, setProblem] = useState<string>();
  const { refetch } = query;
  useEffect(() => {
    const onChange = (changes: object): void => void ('sites' in changes && refetch());
    chrome.storage.local.onChanged.addListener(onChange);
    return () => chrome.storage.local.onChanged.removeListener(onChange);
  }, [refetch]);

  const run = (name: 'disconnectSite' | 'unblockSite', origin: string) => () => {
    setProblem(undefined);
    command(name, { origin }).catch((error: unknown) => setProblem(messageOf(error)));
  };

  return (
    <Page title="Sites" back="/settings">
      <Problem>{problem}</Problem>
      <Loaded query={query}>
        {({ connected, blocked, accounts }) => (
          <>
            <Card title={wallets.length > 1 ? `Connected to ${displayName(wallet.name)}` : 'Connected'}>
              {connected.length === 0 ? (
                <Empty icon={Globe} title="No site is connected">
                  A site asks to connect from its own page, and you choose what it may see.
                </Empty>
              ) : (
                <ul className="list">
                  {connected.map(site => (
                    <Item
                      key={site.origin}
                      icon={<Globe />}
                      title={site.origin}
                      detail={inWords(site.grant, accounts, wallet.viewOnly)}
                    >
                      <div className="actions">
                        <button className="quiet" onClick={() => setChanging(site)}>
                          Change access
                        </button>
                        <button className="quiet" onClick={run('disconnectSite', site.origin)}>
                          Disconnect
                        </button>
                      </div>
                    </Item>
                  ))}
                </ul>
              )}
            </Card>
            {blocked.length > 0 && (
              <Card title="Blocked">
                <ul className="list">
                  {blocked.map(origin => (
                    <Item key={origin} icon={<Ban />} title={origin} detail="Never asks, in any wallet">
                      <button className="quiet" onClick={run('unblockSite', origin)}>
                        Let it ask
                      </button>
                    </Item>
                  ))}
                </ul>
              </Card>
            )}
            {changing && <ChangeAccess site={changing} accounts={accounts} onClose={() => setChanging(undefined)} />}
          </>
        )}
      </Loaded>
    </Page>
  );
}
