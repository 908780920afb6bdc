import type { RouteObject } from 'react-router-dom';
import { Page } from '../components/page.tsx';
import { Help } from '../help/help.tsx';
import { Accounts } from './accounts.tsx';
import { AddWallet } from './add-wallet.tsx';
import { NameAsset, UnknownAssets } from './assets.tsx';
import { RestoreBackup, SaveBackup } from './backups.tsx';
import { Settings } from './index.tsx';
import { AddSpareNode, ChangeNode, Nodes } from './nodes.tsx';
import { Notifications } from './notifications.tsx';
import { RegistrySettings } from './registry.tsx';
import { Rescan } from './rescan.tsx';
import { RecoveryPhrase, ViewingKey } from './secrets.tsx';
import { AutoLock, ChangePassword } from './security.tsx';
import { ForWallet, RemoveWallet, WalletDetails, Wallets } from './wallets.tsx';

export const routes: RouteObject[] = [
  { path: '/settings', Component: Settings },
  { path: '/settings/wallets', Component: Wallets },
  { path: '/settings/wallets/add', Component: AddWallet },
  { path: '/settings/wallets/:id', element: <ForWallet Screen={WalletDetails} /> },
  { path: '/settings/wallets/:id/phrase', element: <ForWallet Screen={RecoveryPhrase} /> },
  { path: '/settings/wallets/:id/viewing-key', element: <ForWallet Screen={ViewingKey} /> },
  { path: '/settings/wallets/:id/remove', element: <ForWallet Screen={RemoveWallet} /> },
  { path: '/settings/accounts', Component: Accounts },
  { path: '/settings/node', Component: Nodes },
  { path: '/settings/node/change', Component: ChangeNode },
  { path: '/settings/node/spare', Component: AddSpareNode },
  { path: '/settings/registry', Component: RegistrySettings },
  { path: '/settings/assets', Component: UnknownAssets },
  { path: '/settings/assets/:id', Component: NameAsset },
  { path: '/settings/auto-lock', Component: AutoLock },
  { path: '/settings/notifications', Component: Notifications },
  { path: '/settings/password', Component: ChangePassword },
  { path: '/settings/backup', Component: SaveBackup },
  { path: '/settings/restore', Component: RestoreBackup },
  { path: '/settings/rescan', Component: Rescan },
  {
    path: '/settings/help',
    element: (
      <Page title="Help" back="/settings">
        <Help />
      </Page>
    ),
  },
];
