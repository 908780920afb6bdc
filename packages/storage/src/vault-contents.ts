// What the vault seals. Byte strings are base64.
import { base64 } from '@scure/base';

export const LIMITS = { wallets: 32, accounts: 100, contacts: 1000, spareNodes: 8, nameLength: 40 };
export const AUTO_LOCK_MINUTES = { usual: 15, max: 24 * 60 };

export interface Account {
  index: number;
  name: string;
}

export interface Contact {
  name: string;
  /** In its usual form. */
  address: string;
}

export interface NodeSetting {
  url: string;
  chainId: string;
}

/** Where a wallet's history begins on one chain. */
export interface Birthday {
  chainId: string;
  height: number;
  createdHere: boolean;
}

export interface StoredWallet {
  /** Random, so that it may be stored without a seal. */
  id: string;
  name: string;
  /** A view-only wallet has none. */
  phrase?: string;
  fullViewingKey: string;
  databaseKey: string;
  birthdays: Birthday[];
  accounts: Account[];
}

export interface VaultContents {
  wallets: StoredWallet[];
  activeId: string;
  contacts: Contact[];
  node: NodeSetting;
  /** The only other nodes that the wallet may turn to by itself. */
  spareNodes: NodeSetting[];
  /** Every chain that a wallet may have a database for. */
  chainIds: string[];
  autoLockMinutes: number;
}

type Check = (value: unknown) => boolean;

const text: Check = value => typeof value === 'string' && value !== '';
const name: Check = value => text(value) && [...(value as string)].length <= LIMITS.nameLength;
const matching =
  (pattern: RegExp): Check =>
  value =>
    typeof value === 'string' && pattern.test(value);
const whole =
  (min: number, max: number): Check =>
  value =>
    Number.isInteger(value) && (value as number) >= min && (value as number) <= max;
const list =
  (item: Check, max = Infinity): Check =>
  value =>
    Array.isArray(value) && value.length <= max && value.every(item);
const shape =
  <T>(fields: Record<keyof T, Check>): Check =>
  value =>
    typeof value === 'object' &&
    value !== null &&
    Object.entries<Check>(fields).every(([field, check]) => check((value as Record<string, unknown>)[field]));

const base64Of =
  (length: number): Check =>
  value => {
    try {
      return base64.decode(value as string).length === length;
    } catch {
      return false;
    }
  };

const node = shape<NodeSetting>({ url: matching(/^https?:\/\//), chainId: text });

const wallet = shape<StoredWallet>({
  id: matching(/^[\da-f-]{36}$/),
  name,
  phrase: value => value === undefined || text(value),
  fullViewingKey: base64Of(64),
  databaseKey: base64Of(32),
  birthdays: list(
    shape<Birthday>({
      chainId: text,
      height: whole(0, Number.MAX_SAFE_INTEGER),
      createdHere: value => typeof value === 'boolean',
    }),
  ),
  accounts: list(shape<Account>({ index: whole(0, 2 ** 32 - 1), name }), LIMITS.accounts),
});

const contents = shape<VaultContents>({
  wallets: list(wallet, LIMITS.wallets),
  activeId: text,
  contacts: list(shape<Contact>({ name, address: text }), LIMITS.contacts),
  node,
  spareNodes: list(node, LIMITS.spareNodes),
  chainIds: list(text),
  autoLockMinutes: whole(1, AUTO_LOCK_MINUTES.max),
});

export function isVaultContents(value: unknown): value is VaultContents {
  if (!contents(value)) return false;
  const { wallets, activeId } = value as VaultContents;
  const isUnique = (field: keyof StoredWallet): boolean =>
    new Set(wallets.map(one => one[field])).size === wallets.length;
  return (
    (['id', 'fullViewingKey', 'databaseKey'] as const).every(isUnique) && wallets.some(({ id }) => id === activeId)
  );
}
