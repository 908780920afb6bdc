// The parts that approvals, commands and the services' host are built from.
import { GloamError } from '@gloam/protocol';
import type { BookReader, OpenWallet } from '@gloam/services';
import type { StoredWallet } from '@gloam/storage';
import { base64 } from '@scure/base';
import type { Engine } from './engine/client.ts';
import type { Keyring } from './keyring/keyring.ts';
import type { Session } from './keyring/session.ts';
import type { Signer } from './keyring/signers.ts';
import type { OpenWallets } from './open/open-wallets.ts';
import type { Approver, Clock, Stores } from './platform.ts';
import type { RegistryKeeper } from './registry/keeper.ts';
import type { SiteList } from './sites/site-list.ts';

export interface Core {
  /** The origin of the wallet's own screens. */
  ownOrigin: string;
  stores: Stores;
  approver: Approver;
  clock: Clock;
  session: Session;
  keyring: Keyring;
  engine: Engine;
  wallets: OpenWallets;
  sites: SiteList;
  registry: RegistryKeeper;
  books: BookReader;
  /** The wallet that a site is connected to. The wallet's own screens, and unconnected sites, get the active wallet. */
  walletFor: (origin: string, options?: { evenIfLocked?: boolean }) => Promise<OpenWallet>;
  /** The signer of the wallet that has this viewing key. Rejects if it cannot sign, or Gloam is locked. */
  signerOf: (fullViewingKey: Uint8Array) => Promise<Signer>;
  /** Postpones the auto-lock. */
  noteActivity: () => Promise<void>;
}

/** The parts that one function takes. It can reach no others. */
export type Uses<Part extends keyof Core> = Pick<Core, Part>;

export async function storedWalletOf(
  { keyring }: Uses<'keyring'>,
  { fullViewingKey }: { fullViewingKey: { inner: Uint8Array } },
): Promise<StoredWallet> {
  const wallet = (await keyring.contents()).wallets.find(
    each => each.fullViewingKey === base64.encode(fullViewingKey.inner),
  );
  if (!wallet) throw new GloamError('not_found', 'That wallet is no longer in Gloam.');
  return wallet;
}
