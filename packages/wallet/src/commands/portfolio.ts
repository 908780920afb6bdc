import { logFailure } from '@gloam/protocol';
import type { OpenBook } from '@gloam/protocol/portfolio';
import {
  type Fill,
  fillsOf,
  readOpenOrders,
  type Total,
  totalOf,
  unitValuerOf,
  type ValuedOrders,
  valueOrders,
  type WalletCall,
} from '@gloam/services';
import type { Uses } from '../core.ts';
import { labelsIn } from '../registry/naming.ts';
import { ownCall } from './own-call.ts';

export interface PortfolioCommands {
  /** The value of the whole wallet. It never waits for the node. */
  total(request: object): Promise<Total>;
  /** `unit` is in the format of `assetKey`. */
  chooseUnit(request: { unit: string }): Promise<void>;
  /** With `mayLookUp`, the node learns which closed positions and which auctions are the wallet's. */
  openOrders(request: { mayLookUp: boolean }): Promise<ValuedOrders>;
  /** The orders that had filled by `height`, and wait to be collected. It never waits for the node. */
  fills(request: object): Promise<{ height: number; fills: Fill[] }>;
}

/** How old the list of open positions may be. It is a large download. */
const BOOK_AGE_MS = { home: 300_000, history: 60_000, openOrders: 15_000 };

export function portfolioCommands({
  keyring,
  wallets,
  books,
}: Uses<'keyring' | 'wallets' | 'books'>): PortfolioCommands {
  /**
   * Returns the last book, and starts a refresh if one is due. It waits until the wallet is synced, to leave the
   * bandwidth to sync.
   */
  function cachedBook({ wallet }: WalletCall, maxAgeMs: number): OpenBook | undefined {
    if (wallet.status()?.state === 'synced')
      books.read(wallet, maxAgeMs).catch(logFailure('Could not read the open positions'));
    return books.last(wallet);
  }

  return {
    async total() {
      const call = await ownCall(wallets);
      const contents = await keyring.contents();
      const hidden = new Set(labelsIn(contents).flatMap(({ id, isHidden }) => (isHidden ? id : [])));
      const orders = await readOpenOrders(call, cachedBook(call, BOOK_AGE_MS.home));
      return totalOf(call.wallet, orders, { unit: contents.unit, hidden });
    },
    chooseUnit: ({ unit }) => keyring.update(contents => ({ ...contents, unit })),
    async openOrders({ mayLookUp }) {
      const call = await ownCall(wallets);
      const orders = await readOpenOrders(call, await books.read(call.wallet, BOOK_AGE_MS.openOrders), mayLookUp);
      return valueOrders(
        orders,
        unitValuerOf(call.wallet, await call.wallet.records(), (await keyring.contents()).unit),
      );
    },
    async fills() {
      const call = await ownCall(wallets);
      const book = cachedBook(call, BOOK_AGE_MS.history);
      return { height: Number(book?.height ?? 0n), fills: book ? fillsOf(await readOpenOrders(call, book)) : [] };
    },
  };
}
