import { displayName } from '@gloam/protocol';
import type { Grant } from '@gloam/services';
import type { AccountOption, ConnectedSite } from '@gloam/wallet';
import { Ban, Globe } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { command, subscribe } from '../commands.ts';
import { Dialog } from '../components/dialog.tsx';
import { Form } from '../components/form.tsx';
import { Item } from '../components/list.tsx';
import { Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Card, Problem } from '../components/screen.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { useRead } from '../data/read.ts';
import { messageOf } from '../errors.ts';
import { useUnlocked } from '../wallet-state.ts';
import { GrantFields } from './grant-fields.tsx';

function inWords({ accounts, canSign }: Grant, options: AccountOption[], viewOnly: boolean): string {
  const label = (account: number) => options.find(({ index }) => index === account)?.label ?? `Account ${account}`;
  const extent = accounts === 'all' ? 'All accounts' : accounts.map(label).join(', ');
  return `${canSign && !viewOnly ? 'Views and asks to sign' : 'Only views'} · ${extent}`;
}

function ChangeAccess({
  site,
  accounts,
  onClose,
}: {
  site: ConnectedSite;
  accounts: AccountOption[];
  onClose: () => void;
}) {
  const { id, name, viewOnly } = useUnlocked().wallet;
  const isMove = site.walletId !== id;
  // Another wallet's account numbers mean nothing here, so a site that had only some starts with the first.
  const [grant, setGrant] = useState(
    site.grantHere ?? { ...site.grant, accounts: site.grant.accounts === 'all' ? ('all' as const) : [0] },
  );
  return (
    <Dialog title={site.origin} onClose={onClose}>
      <Form
        submit={isMove ? 'Move it' : 'Save'}
        onSubmit={() => command('changeGrant', { origin: site.origin, grant }).then(onClose)}
      >
        <GrantFields grant={grant} onChange={setGrant} accounts={accounts} viewOnly={viewOnly} />
        {isMove && (
          <Notice tone="warn">It will see {displayName(name)}, and can tell that both wallets are yours.</Notice>
        )}
        <p className="muted small">A change ends the site’s open requests at once. It keeps what it has seen.</p>
      </Form>
    </Dialog>
  );
}

export function Sites(): ReactNode {
  const { wallet, wallets } = useUnlocked();
  const query = useRead(['sites'], () => command('listSites', {}));
  const [changing, setChanging] = useState<ConnectedSite>();
  const [problem, setProblem] = useState<string>();
  const { refetch } = query;
  useEffect(() => subscribe('watchSites', {}, () => void refetch()), [refetch]);

  function describe({ walletId, grant }: ConnectedSite, accounts: AccountOption[]): string {
    const its = wallets.find(({ id }) => id === walletId) ?? wallet;
    const access = inWords(grant, its.id === wallet.id ? accounts : [], its.viewOnly);
    return wallets.length > 1 ? `${displayName(its.name)} · ${access}` : access;
  }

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
            <Card title="Connected">
              {connected.length === 0 ? (
                <Empty icon={Globe} title="No site is connected">
                  A site asks to connect from its own page, and you choose what it may see.
                </Empty>
              ) : (
                <ul className="list">
                  {connected.map(site => (
                    <Item key={site.origin} icon={<Globe />} title={site.origin} detail={describe(site, accounts)}>
                      <div className="actions">
                        <button className="quiet" onClick={() => setChanging(site)}>
                          {site.walletId === wallet.id ? 'Change access' : 'Move to this wallet'}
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
