// A transaction's effects, in a form that can be compared with another's even if their notes and randomness differ.
import { addressIndexOf, decryptMemo, openOutput, unwrapMemoKey, type ViewingKey } from '@gloam/crypto-wasm';
import { assetKey, canonicalAssetId, formatAddress, fromAmount } from '@gloam/protocol';
import { flowsOf } from '@gloam/protocol/plan';
import type { Row } from '@gloam/storage';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { AssetId, type Value } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Ics20Withdrawal } from '@penumbra-zone/protobuf/penumbra/core/component/ibc/v1/ibc_pb';
import type { Address } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type {
  ActionPlan,
  Transaction,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';

/** One effect of a transaction: a transfer, in the format of `transferItem`, or any other action. */
export type Item = string;

export interface Amount {
  account: number;
  assetId: AssetId;
  amount: bigint;
}

export interface Contents {
  /** Change is left out. */
  items: Item[];
  memo: string;
  /** The notes that the transaction creates for any account of the wallet. */
  received: Amount[];
}

interface Output {
  address?: Address;
  value?: Value;
}

export const assetIdOf = ({ asset }: Row): AssetId => new AssetId({ inner: new Uint8Array(hexToBytes(asset)) });

export const transferItem = ({ address, asset, amount }: Row): Item => `${address} ${asset} ${amount}`;

/** The address that an item pays, on Penumbra or another chain. Only a transfer's item contains a space. */
export const payeeOf = (item: Item): string | undefined => (item.includes(' ') ? item.split(' ')[0] : undefined);

const withdrawalItem = ({ destinationChainAddress: address, denom, amount }: Ics20Withdrawal): Item =>
  transferItem({
    address,
    asset: assetKey(new AssetId({ altBaseDenom: denom?.denom })),
    amount: String(fromAmount(amount)),
  });

/**
 * An action is identified by its inputs. Its outputs can differ between two plans, as a delegation's do with the epoch.
 */
function actionItem(plan: ActionPlan): Item {
  const { action } = plan;
  if (action.case === 'ics20Withdrawal') return withdrawalItem(action.value);
  if (action.case === 'delegatorVote') return `vote:${action.value.proposal}:${action.value.stakedNotePosition}`;
  if (action.case === 'swapClaim') return `claim:${action.value.position}`;
  const taken = flowsOf(plan).filter(({ amount, isFee }) => amount < 0n && !isFee);
  const details = taken.map(({ assetId, amount }) => `${assetKey(assetId)}${amount}`).join();
  const pair = action.case === 'swap' ? action.value.swapPlaintext?.tradingPair?.toBinary() : undefined;
  return `${action.case}:${details || bytesToHex(plan.toBinary())}:${pair ? bytesToHex(pair) : ''}`;
}

/** Change is an output to the default address of a paying account. With no `payers`, any account counts as paying. */
function contentsFrom(outputs: Output[], others: Item[], memo: string, key: ViewingKey, payers?: number[]): Contents {
  const contents: Contents = { items: others, memo, received: [] };
  for (const { address, value } of outputs) {
    const index = addressIndexOf(key, address);
    const assetId = canonicalAssetId(value?.assetId);
    const amount = fromAmount(value?.amount);
    if (index) contents.received.push({ account: index.account, assetId, amount });
    const isChange = index && !index.randomizer.some(Boolean) && (payers?.includes(index.account) ?? true);
    if (isChange || amount === 0n) continue;
    contents.items.push(
      transferItem({ address: formatAddress(address!), asset: assetKey(assetId), amount: String(amount) }),
    );
  }
  return contents;
}

function readPlan({ actions, memo }: TransactionPlan, key: ViewingKey): Contents {
  const outputs: Output[] = [];
  const others: Item[] = [];
  const payers: number[] = [];
  for (const each of actions) {
    const { case: kind, value } = each.action;
    if (kind === 'output') outputs.push({ address: value.destAddress, value: value.value });
    else if (kind === 'spend') payers.push(addressIndexOf(key, value.note?.address)?.account ?? -1);
    else others.push(actionItem(each));
  }
  return contentsFrom(outputs, others, memo?.plaintext?.text ?? '', key, payers);
}

/** Of a built transaction's actions, only the transfers are read. */
function readTransaction({ body }: Transaction, key: ViewingKey): Contents {
  const outputs: Output[] = [];
  const others: Item[] = [];
  let memo: string | undefined;
  for (const { action } of body?.actions ?? []) {
    if (action.case === 'ics20Withdrawal' && action.value.denom?.denom) others.push(withdrawalItem(action.value));
    const output = action.case === 'output' ? action.value.body : undefined;
    const opened = output && openOutput(key, output);
    if (!opened) continue;
    outputs.push(opened.note);
    const memoKey = memo === undefined && unwrapMemoKey(opened.payloadKey, output);
    if (memoKey && body?.memo) memo = decryptMemo(memoKey, body.memo)?.text;
  }
  return contentsFrom(outputs, others, memo ?? '', key);
}

const NOTHING: Contents = { items: [], memo: '', received: [] };
/**
 * Reading contents takes curve arithmetic, so they are cached. A site's narrowed key decrypts less, so each key has its
 * own cache.
 */
const cache = new WeakMap<ViewingKey, WeakMap<object, Contents>>();

export function contentsOf(
  { plan, transaction }: { plan?: TransactionPlan; transaction?: Transaction },
  key: ViewingKey,
): Contents {
  const source = plan ?? transaction;
  if (!source) return NOTHING;
  const cached = cache.get(key) ?? new WeakMap<object, Contents>();
  cache.set(key, cached);
  if (!cached.has(source)) cached.set(source, plan ? readPlan(plan, key) : readTransaction(transaction!, key));
  return cached.get(source)!;
}

/**
 * Whether two transactions share an effect. Two single payments with different memos may be two invoices, so they do
 * not count. A list has one memo for all its rows, so its memo is ignored.
 */
export function doSameThing(one: Contents, other: Contents): boolean {
  if (one.items.length === 1 && other.items.length === 1 && one.memo !== other.memo) return false;
  const items = new Set(other.items);
  return one.items.some(item => items.has(item));
}
