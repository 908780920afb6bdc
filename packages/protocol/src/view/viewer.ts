import { addressIndexOf, receivesAt, type ViewingKey, walletIdOf } from '@gloam/crypto-wasm';
import { bytesToHex } from '@noble/hashes/utils.js';
import type { AssetId, Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Nullifier } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import { type Note, NoteView } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { type Address, AddressView } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { TransactionPerspective } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { TransactionId } from '@penumbra-zone/protobuf/penumbra/core/txhash/v1/txhash_pb';
import type { StateCommitment } from '@penumbra-zone/protobuf/penumbra/crypto/tct/v1/tct_pb';
import type { SwapRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { type MetadataLookup, viewValue } from '../assets.ts';

/** What the wallet knows beyond a transaction's own bytes. */
export interface ViewContext {
  key: ViewingKey;
  metadataOf: MetadataLookup;
  /** A note of the wallet's, whether spent or not. */
  noteByNullifier: (nullifier: Nullifier) => Note | undefined;
  swapByCommitment: (commitment: StateCommitment) => SwapRecord | undefined;
  swapByNullifier: (nullifier: Nullifier) => SwapRecord | undefined;
  /** The transaction that claimed the wallet's swap with this nullifier. */
  claimByNullifier: (nullifier: Nullifier) => TransactionId | undefined;
}

/**
 * Builds views of one transaction's parts, and records the data that it used in `perspective`, so that others can build
 * the same views.
 */
export interface Viewer {
  context: ViewContext;
  perspective: TransactionPerspective;
  /**
   * Whether to show what the wallet sent in this transaction. False if the key is limited to some accounts, unless
   * those accounts paid for all of it.
   */
  showsSent: boolean;
  address: (address: Address | undefined) => AddressView;
  metadata: (assetId: AssetId | undefined) => Metadata | undefined;
  note: (note: Note) => NoteView;
}

/**
 * An address is shown as the wallet's own only if the wallet would be credited with notes sent to it. Otherwise a
 * forged address would show as a payment.
 */
export function viewAddress(key: ViewingKey, address: Address | undefined): AddressView {
  const index = receivesAt(key, address) ? addressIndexOf(key, address) : undefined;
  // The wallet id is the same for every account, so including it for a key limited to some accounts would link them.
  const walletId = index && !key.accounts ? { inner: walletIdOf(key) } : undefined;
  return new AddressView({
    addressView: index
      ? { case: 'decoded', value: { address, index, walletId } }
      : { case: 'opaque', value: { address } },
  });
}

const MAX_CACHED = 4096;
const addressViewCache = new WeakMap<ViewingKey, Map<string, AddressView>>();

/**
 * A cached `viewAddress`. Checking who owns an address takes curve arithmetic, and a history repeats the same few
 * addresses.
 */
function viewAddressCached(key: ViewingKey, address: Address | undefined): AddressView {
  if (!address?.inner.length) return viewAddress(key, address);
  const known = addressViewCache.get(key);
  const views = known && known.size < MAX_CACHED ? known : new Map<string, AddressView>();
  const id = bytesToHex(address.inner);
  const cached = views.get(id);
  if (cached) return cached;
  const view = viewAddress(key, address);
  views.set(id, view);
  addressViewCache.set(key, views);
  return view;
}

export function createViewer(context: ViewContext, transactionId: TransactionId, showsSent: boolean): Viewer {
  const perspective = new TransactionPerspective({ transactionId });

  const address: Viewer['address'] = wanted => {
    const seen = perspective.addressViews.find(({ addressView }) => addressView.value?.address?.equals(wanted));
    if (seen) return seen;
    const view = viewAddressCached(context.key, wanted);
    perspective.addressViews.push(view);
    return view;
  };

  const metadata: Viewer['metadata'] = assetId => {
    const found = assetId && context.metadataOf(assetId);
    if (found && !perspective.denoms.some(({ base }) => base === found.base)) perspective.denoms.push(found);
    return found;
  };

  const note: Viewer['note'] = ({ value, rseed, address: owner }) =>
    new NoteView({ value: value && viewValue(value, metadata), rseed, address: address(owner) });

  return { context, perspective, showsSent, address, metadata, note };
}
