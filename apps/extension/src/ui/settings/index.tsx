import { counted, displayName } from '@gloam/protocol';
import {
  Bell,
  BookCheck,
  BookUser,
  Download,
  Eye,
  FileLock2,
  Globe,
  KeyRound,
  Layers,
  LifeBuoy,
  RefreshCw,
  ScrollText,
  Server,
  Tag,
  Timer,
  Wallet,
  Wrench,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { Item } from '../components/list.tsx';
import { Page } from '../components/page.tsx';
import { Card } from '../components/screen.tsx';
import { useAccounts } from '../data/accounts.ts';
import { useUnlocked } from '../wallet-state.ts';
import { durationOf } from './security.tsx';

const Group = ({ title, children }: { title: string; children: ReactNode }): ReactNode => (
  <Card title={title}>
    <ul className="list">{children}</ul>
  </Card>
);

export function Settings(): ReactNode {
  const { wallet, wallets, contacts, node, registry, autoLockMinutes } = useUnlocked();
  const own = `/settings/wallets/${wallet.id}`;
  return (
    <Page title="Settings">
      <Group title="General">
        <Item icon={<Wallet />} title="Wallets" detail={counted(wallets.length, 'wallet')} to="/settings/wallets" />
        <Item icon={<Server />} title="Nodes" detail={new URL(node.url).host} to="/settings/node" />
        <Item
          icon={<BookCheck />}
          title="Registry"
          detail={registry ? `Asset names and channels, as of ${registry.date}` : 'This chain has none'}
          to="/settings/registry"
        />
        <Item icon={<Tag />} title="Unknown assets" detail="Name them, or hide them" to="/settings/assets" />
        <Item
          icon={<Bell />}
          title="Notifications"
          detail="Of payments, fills and failures"
          to="/settings/notifications"
        />
        <Item icon={<Globe />} title="Sites" detail="What each may see and ask" to="/settings/sites" />
        <Item icon={<BookUser />} title="Contacts" detail={counted(contacts.length, 'contact')} to="/contacts" />
        <Item icon={<LifeBuoy />} title="Help" detail="The guide, and a report of problems" to="/settings/help" />
      </Group>
      <Group title={`This wallet: ${displayName(wallet.name)}`}>
        <Item
          icon={<Layers />}
          title="Accounts"
          detail={counted(useAccounts().length, 'account')}
          to="/settings/accounts"
        />
        {wallet.signer === 'phrase' && <Item icon={<ScrollText />} title="Recovery phrase" to={`${own}/phrase`} />}
        <Item icon={<Eye />} title="Viewing key" to={`${own}/viewing-key`} />
        <Item icon={<RefreshCw />} title="Rescan" detail="If funds or history are missing" to="/settings/rescan" />
      </Group>
      <Group title="Security">
        <Item
          icon={<Timer />}
          title="Auto-lock"
          detail={`After ${durationOf(autoLockMinutes)}`}
          to="/settings/auto-lock"
        />
        <Item icon={<KeyRound />} title="Change the password" to="/settings/password" />
        <Item icon={<Download />} title="Save a backup" to="/settings/backup" />
        <Item icon={<FileLock2 />} title="Restore a backup" to="/settings/restore" />
      </Group>
      <Group title="Advanced">
        <Item icon={<Wrench />} title="Tools" detail="For actions with no screen" to="/tools" />
      </Group>
      <p className="muted small">{`Gloam ${chrome.runtime.getManifest().version}`}</p>
    </Page>
  );
}
