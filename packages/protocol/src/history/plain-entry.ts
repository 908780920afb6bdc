// An entry as it is stored and sent between threads. It survives JSON, and holds an asset's id without its name.
import { hexToBytes } from '@noble/hashes/utils.js';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { assetKey, type MetadataLookup, type Quantity } from '../assets.ts';
import type { Change, Entry } from './entry.ts';

type PlainValue = [amount: string, asset: string];
type PlainChange = [...PlainValue, account: number];

export interface PlainEntry extends Omit<Entry, 'height' | 'changes' | 'fees' | 'recipients'> {
  height: number;
  changes: PlainChange[];
  fees: PlainChange[];
  recipients: [address: string, ...PlainValue][];
}

const plainValue = ({ amount, assetId }: Quantity): PlainValue => [String(amount), assetKey(assetId)];
const plainChange = (change: Change): PlainChange => [...plainValue(change), change.account];

export const toPlain = (entry: Entry): PlainEntry => ({
  ...entry,
  height: Number(entry.height),
  changes: entry.changes.map(plainChange),
  fees: entry.fees.map(plainChange),
  recipients: entry.recipients.map(({ address, value }) => [address, ...plainValue(value)]),
});

export function entryReviver(metadataOf: MetadataLookup): (plain: PlainEntry) => Entry {
  const assets = new Map<string, Omit<Quantity, 'amount'>>();
  function value(amount: string, asset: string): Quantity {
    if (!assets.has(asset)) {
      const assetId = new AssetId({ inner: new Uint8Array(hexToBytes(asset)) });
      assets.set(asset, { assetId, metadata: metadataOf(assetId) });
    }
    return { amount: BigInt(amount), ...assets.get(asset)! };
  }
  const change = ([amount, asset, account]: PlainChange): Change => ({ ...value(amount, asset), account });
  return plain => ({
    ...plain,
    height: BigInt(plain.height),
    changes: plain.changes.map(change),
    fees: plain.fees.map(change),
    recipients: plain.recipients.map(([address, amount, asset]) => ({ address, value: value(amount, asset) })),
  });
}

/** What has changed in a wallet's history since a reader last asked. */
export interface HistoryUpdate {
  /** For the next request. */
  cursor: string;
  /** Whether the reader must first forget what it has. */
  isFresh: boolean;
  /** Whether some transactions are still to be put into words. Ask again at once. */
  isPartial: boolean;
  /** By key. Null removes one. */
  entries: [key: string, entry: PlainEntry | null][];
}
