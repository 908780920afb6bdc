// What the vault seals, apart from the phrases. Byte strings are base64.
import { MAX_DECIMALS } from '@gloam/protocol/registry';
import { base64 } from '@scure/base';
import * as v from 'valibot';

export const LIMITS = {
  wallets: 32,
  accounts: 100,
  contacts: 1000,
  spareNodes: 8,
  assetLabels: 2000,
  nameLength: 40,
  farContacts: 100,
  requests: 100,
  notes: 2000,
  noteLength: 140,
};
export const AUTO_LOCK_MINUTES = { usual: 15, max: 24 * 60 };

const text = v.pipe(v.string(), v.nonEmpty());
const name = v.pipe(
  text,
  v.check(value => [...value].length <= LIMITS.nameLength),
);
const whole = (min: number, max: number) => v.pipe(v.number(), v.integer(), v.minValue(min), v.maxValue(max));
const list = <Item extends v.GenericSchema>(item: Item, max: number) => v.pipe(v.array(item), v.maxLength(max));
export const base64Of = (isRightLength: (length: number) => boolean): v.GenericSchema<string> =>
  v.pipe(
    v.string(),
    v.check(value => {
      try {
        return isRightLength(base64.decode(value).length);
      } catch {
        // It is not base64, which the schema reports as invalid.
        return false;
      }
    }),
  );
const bytes = (length: number) => base64Of(found => found === length);

const Account = v.object({ index: whole(0, 2 ** 32 - 1), name });

/** The address is in its usual form. */
const Contact = v.object({ name, address: text });

const NodeSetting = v.object({
  url: v.pipe(v.string(), v.regex(/^https?:\/\//)),
  chainId: text,
  credential: v.optional(v.object({ header: text, value: text })),
});

/** Where a wallet's history begins on one chain. */
const Birthday = v.object({ chainId: text, height: whole(0, Number.MAX_SAFE_INTEGER), createdHere: v.boolean() });

const StoredLabel = v.object({
  chainId: text,
  id: v.pipe(v.string(), v.regex(/^[\da-f]{64}$/)),
  name: v.optional(v.object({ symbol: name, decimals: whole(0, MAX_DECIMALS) })),
  isHidden: v.boolean(),
});

/** A request for a payment, as its link. Its address is fresh, so whatever arrives there pays it. */
const PaymentRequest = v.object({ link: text, denom: text, chainId: text, time: whole(0, Number.MAX_SAFE_INTEGER) });

const StoredWallet = v.object({
  /** Random, so that it may be stored without a seal. */
  id: v.pipe(v.string(), v.regex(/^[\da-f-]{36}$/)),
  name,
  /** How it signs. A recovery phrase or a threshold share is sealed separately, under the wallet's id. */
  signer: v.object({ kind: v.picklist(['phrase', 'view-only', 'ledger', 'offline', 'threshold']) }),
  fullViewingKey: bytes(64),
  databaseKey: bytes(32),
  birthdays: v.array(Birthday),
  accounts: list(Account, LIMITS.accounts),
  /** Text that the user has attached to entries of History, by the entry's key. These are not shielded notes. */
  notes: v.optional(v.record(text, text)),
  requests: v.optional(list(PaymentRequest, LIMITS.requests)),
});

const VaultContents = v.object({
  wallets: list(StoredWallet, LIMITS.wallets),
  activeId: text,
  contacts: list(Contact, LIMITS.contacts),
  node: NodeSetting,
  /** The only other nodes that the wallet may fail over to. */
  spareNodes: list(NodeSetting, LIMITS.spareNodes),
  /** Every chain that a wallet may have a database for. */
  chainIds: v.array(text),
  autoLockMinutes: whole(1, AUTO_LOCK_MINUTES.max),
  assetLabels: v.optional(list(StoredLabel, LIMITS.assetLabels)),
  /** Whether the user agreed that Gloam downloads the live registry. */
  downloadsRegistry: v.optional(v.boolean()),
  /** The asset that totals are in, by its id in hex. */
  unit: v.optional(text),
  hidesBalances: v.optional(v.boolean()),
  /** Addresses on other chains. */
  farContacts: v.optional(list(Contact, LIMITS.farContacts)),
});

export type Account = v.InferOutput<typeof Account>;
export type Contact = v.InferOutput<typeof Contact>;
export type NodeSetting = v.InferOutput<typeof NodeSetting>;
export type Birthday = v.InferOutput<typeof Birthday>;
export type StoredLabel = v.InferOutput<typeof StoredLabel>;
export type StoredWallet = v.InferOutput<typeof StoredWallet>;
export type VaultContents = v.InferOutput<typeof VaultContents>;

export type SignerKind = StoredWallet['signer']['kind'];

/** Whether the vault has a phrase or a share for it. */
export const hasSecret = ({ signer }: Pick<StoredWallet, 'signer'>): boolean =>
  ['phrase', 'threshold'].includes(signer.kind);

/** The placeholder node of a Gloam that is only an offline signer. No request is ever sent to it. */
export const NO_NODE: NodeSetting = { url: 'https://none.invalid', chainId: 'none' };
export const isOffline = ({ url }: { url: string }): boolean => url === NO_NODE.url;

export function isVaultContents(value: unknown): value is VaultContents {
  if (!v.is(VaultContents, value)) return false;
  const { wallets, activeId } = value;
  const isUnique = (field: keyof StoredWallet): boolean =>
    new Set(wallets.map(one => one[field])).size === wallets.length;
  return (
    (['id', 'fullViewingKey', 'databaseKey'] as const).every(isUnique) && wallets.some(({ id }) => id === activeId)
  );
}
