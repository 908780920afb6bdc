// The badge, and notifications if the user wants them.
import type { OpenBook } from '@gloam/protocol/portfolio';
import { fillsOf, type News, readOpenOrders } from '@gloam/services';
import { Mutex } from 'async-mutex';
import type { Uses } from './core.ts';

export interface Announcer {
  /** How many things the user has not seen yet. */
  badge(count: number): void;
  notify(id: string, text: string): void;
  /** Takes back the notifications that are still shown. */
  clear(): void;
}

export interface NewsCommands {
  /** What the user has not seen, oldest first. It then counts as seen. */
  takeNews(request: object): Promise<(News & { wallet?: string })[]>;
  notifications(request: object): Promise<boolean>;
  setNotifications(request: { isWanted: boolean }): Promise<void>;
  /** An app calls this every few minutes. It does nothing unless the user wants notifications. */
  lookForFills(request: object): Promise<void>;
}

type Unseen = News & { walletId: string };

const KEPT = 99;
/** More than this many at once are one notification. */
const FEW = 3;
const WITHOUT_AMOUNTS: Record<News['kind'], string> = {
  payment: 'A payment arrived',
  refund: 'A transfer was refunded',
  fill: 'An order was filled',
  failure: 'A transaction did not go through',
};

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
  const stored = async () =>
    ((await stores.session.get(['news'])).news ?? { unseen: [], fills: [] }) as { unseen: Unseen[]; fills: string[] };

  const announce = (given: Unseen[]): Promise<void> =>
    mutex.runExclusive(async () => {
      const { unseen, fills } = await stored();
      const fresh = given.filter(({ id }) => !fills.includes(id));
      if (fresh.length === 0) return;
      const all = [...unseen, ...fresh].slice(-KEPT);
      await stores.session.set({
        news: { unseen: all, fills: [...fills, ...fresh.flatMap(({ id, kind }) => (kind === 'fill' ? id : []))] },
      });
      announcer?.badge(all.length);
      if (!(await isWanted())) return;
      const showsAmounts = await keyring.contents().then(
        ({ hidesBalances }) => !hidesBalances,
        () => false,
      );
      if (fresh.length > FEW) return announcer?.notify(fresh[0]!.id, `${fresh.length} things happened in your wallet`);
      for (const { id, kind, text, isVerified = true } of fresh)
        announcer?.notify(id, showsAmounts ? text : `${WITHOUT_AMOUNTS[kind]}${isVerified ? '' : ', not verified'}`);
    });

  const collect = (): void =>
    void engine
      .takeNews()
      .then(news => announce(news.map(({ handle, ...each }) => ({ ...each, walletId: handle.split(' ')[0]! }))))
      .catch(() => undefined);
  engine.onNews(collect);
  // The engine went on while this thread was stopped.
  void session
    .viewing()
    .then(viewing => viewing && wallets.settled().then(collect))
    .catch(() => undefined);
  keyring.onLockChange(unlocked => {
    if (!unlocked) announcer?.clear();
  });
  session.onChange('viewing', viewing => {
    if (viewing) return;
    announcer?.badge(0);
    stores.session.remove(['news']).catch(console.error);
  });

  async function announceFills(book: OpenBook): Promise<void> {
    for (const { id: walletId } of (await session.viewing())?.wallets ?? []) {
      const wallet = await wallets.open(walletId, { evenIfLocked: true });
      const fills = fillsOf(await readOpenOrders({ wallet, signal: wallet.closed }, book));
      await announce(fills.map(fill => ({ ...fill, kind: 'fill', walletId })));
    }
  }
  books.onRead(book => void announceFills(book).catch(() => undefined));

  return {
    takeNews: () =>
      mutex.runExclusive(async () => {
        const contents = await keyring.contents();
        const news = await stored();
        if (news.unseen.length > 0) await stores.session.set({ news: { ...news, unseen: [] } });
        announcer?.badge(0);
        return news.unseen.flatMap(({ walletId, ...each }) => {
          const wallet = contents.wallets.find(({ id }) => id === walletId);
          const isActive = walletId === contents.activeId;
          // Home has the wallet's failures as they stand now, and one that was in doubt may since have ended.
          if (!wallet || (isActive && each.kind === 'failure')) return [];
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
