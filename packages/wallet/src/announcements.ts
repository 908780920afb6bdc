// The badge, and notifications if the user wants them.
import { logFailure } from '@gloam/protocol';
import type { OpenBook } from '@gloam/protocol/portfolio';
import { fillsOf, type News, readOpenOrders } from '@gloam/services';
import { Mutex } from 'async-mutex';
import { deserialize, serialize } from './channel/frames.ts';
import type { Uses } from './core.ts';

export interface Announcer {
  /** How many things the user has not seen yet. */
  badge(count: number): void;
  notify(news: News[], options: { showsAmounts: boolean }): void;
  /** Removes the notifications that are still shown. */
  clear(): void;
}

export interface NewsCommands {
  /** Returns the news that the user has not seen, oldest first, and marks it as seen. */
  takeNews(request: object): Promise<(News & { wallet?: string })[]>;
  notifications(request: object): Promise<boolean>;
  setNotifications(request: { isWanted: boolean }): Promise<void>;
  /** An app calls this every few minutes. It does nothing unless the user wants notifications. */
  lookForFills(request: object): Promise<void>;
}

type Unseen = News & { walletId: string };

interface StoredNews {
  unseen: Unseen[];
  /** The ids of the fills that have been announced, since each is found again until it is collected. */
  fills: string[];
}

const MAX_UNSEEN = 99;

export function createAnnouncements(
  {
    keyring,
    session,
    stores,
    engine,
    wallets,
    books,
  }: Uses<'stores' | 'session' | 'keyring' | 'engine' | 'wallets' | 'books'>,
  announcer?: Announcer,
): NewsCommands {
  const mutex = new Mutex();
  // Unsealed, since it is needed while the wallet is locked.
  const isWanted = async () => (await stores.local.get(['notifies'])).notifies === true;

  async function stored(): Promise<StoredNews> {
    const { news } = await stores.session.get(['news']);
    return typeof news === 'string' ? deserialize(news) : { unseen: [], fills: [] };
  }
  const store = (news: StoredNews): Promise<void> => stores.session.set({ news: serialize(news) });

  const announce = (given: Unseen[]): Promise<void> =>
    mutex.runExclusive(async () => {
      const { unseen, fills } = await stored();
      const fresh = given.filter(({ id }) => !fills.includes(id));
      if (fresh.length === 0) return;
      const all = [...unseen, ...fresh].slice(-MAX_UNSEEN);
      await store({ unseen: all, fills: [...fills, ...fresh.flatMap(({ id, kind }) => (kind === 'fill' ? id : []))] });
      announcer?.badge(all.length);
      if (!(await isWanted())) return;
      // The vault cannot be read while the wallet is locked, and then no amount is shown.
      const contents = await keyring.contents().catch(() => undefined);
      announcer?.notify(fresh, { showsAmounts: contents !== undefined && !contents.hidesBalances });
    });

  const collect = (): void =>
    void engine
      .takeNews()
      .then(news => announce(news.map(({ handle, ...each }) => ({ ...each, walletId: handle.split(' ')[0]! }))))
      .catch(logFailure('Could not announce the news'));
  engine.onNews(collect);
  // Collect the news that the engine found while this thread was stopped.
  void session
    .viewing()
    .then(viewing => viewing && wallets.settled().then(collect))
    .catch(logFailure('Could not announce the news'));
  keyring.onLockChange(unlocked => {
    if (!unlocked) announcer?.clear();
  });
  session.onChange('viewing', viewing => {
    if (viewing) return;
    announcer?.badge(0);
    stores.session.remove(['news']).catch(logFailure('Could not remove the news'));
  });

  async function announceFills(book: OpenBook): Promise<void> {
    for (const { id: walletId } of (await session.viewing())?.wallets ?? []) {
      const wallet = await wallets.open(walletId, { evenIfLocked: true });
      const fills = fillsOf(await readOpenOrders({ wallet, signal: wallet.closed }, book));
      await announce(fills.map(fill => ({ ...fill, kind: 'fill', walletId })));
    }
  }
  books.onRead(book => void announceFills(book).catch(logFailure('Could not announce the fills')));

  return {
    takeNews: () =>
      mutex.runExclusive(async () => {
        const contents = await keyring.contents();
        const news = await stored();
        if (news.unseen.length > 0) await store({ ...news, unseen: [] });
        announcer?.badge(0);
        return news.unseen.flatMap(({ walletId, ...each }) => {
          const wallet = contents.wallets.find(({ id }) => id === walletId);
          const isActive = walletId === contents.activeId;
          // Home shows the active wallet's failures in their current state, and a transaction that was in doubt may
          // have ended since.
          if (!wallet || (isActive && (each.kind === 'failure' || each.kind === 'doubt'))) return [];
          return { ...each, wallet: isActive ? undefined : wallet.name };
        });
      }),
    notifications: isWanted,
    setNotifications: ({ isWanted: notifies }) => keyring.requireUnlocked().then(() => stores.local.set({ notifies })),
    async lookForFills() {
      if ((await isWanted()) && (await session.viewing()))
        await books.read(await wallets.active({ evenIfLocked: true }), 60_000);
    },
  };
}
