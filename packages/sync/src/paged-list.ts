// A list sorted by height that may grow very long. It is stored in pages, and a commit rewrites only those that
// changed.
import { placeOf } from '@gloam/protocol';
import { type Page, put, remove, type Table, type WalletDatabase, type Write } from '@gloam/storage';

const PAGE_BLOCKS = 32_768;

export interface PagedList<T> {
  get(height: number): T | undefined;
  /** Replaces the item of that height. */
  put(item: T): void;
  remove(height: number): void;
  /** Lowest first. */
  all(): T[];
  size(): number;
  /** The writes for the pages that have changed since the last call. */
  takeWrites(): Write[];
}

export async function loadPagedList<T>(
  database: WalletDatabase,
  table: Table<Page<T>>,
  heightOf: (item: T) => number,
): Promise<PagedList<T>> {
  const pages = new Map((await database.all(table)).map(({ index, items }) => [index, items]));
  const changed = new Set<number>();

  function find(height: number): { index: number; items: T[]; place: number; isThere: boolean } {
    const index = Math.floor(height / PAGE_BLOCKS);
    const items = pages.get(index) ?? [];
    const place = placeOf(items, height, heightOf);
    return { index, items, place, isThere: place < items.length && heightOf(items[place]!) === height };
  }

  function replace(height: number, ...replacement: T[]): void {
    const { index, items, place, isThere } = find(height);
    if (!isThere && replacement.length === 0) return;
    items.splice(place, isThere ? 1 : 0, ...replacement);
    pages.set(index, items);
    changed.add(index);
  }

  return {
    get(height) {
      const { items, place, isThere } = find(height);
      return isThere ? items[place] : undefined;
    },
    put: item => replace(heightOf(item), item),
    remove: height => replace(height),
    all: () => [...pages].sort(([a], [b]) => a - b).flatMap(([, items]) => items),
    size: () => [...pages.values()].reduce((sum, { length }) => sum + length, 0),
    takeWrites() {
      const writes = [...changed].map(index => {
        const items = pages.get(index)!;
        return items.length > 0 ? put(table, { index, items }) : remove(table, String(index));
      });
      changed.clear();
      return writes;
    },
  };
}

/** The writes that drop every item above a height. */
export async function cutAbove<T>(
  database: WalletDatabase,
  table: Table<Page<T>>,
  heightOf: (item: T) => number,
  height: number,
): Promise<Write[]> {
  const list = await loadPagedList(database, table, heightOf);
  for (const at of list.all().map(heightOf).reverse()) if (at > height) list.remove(at);
  return list.takeWrites();
}
