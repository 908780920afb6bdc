// An asset is in the format of `assetKey`, and an amount is base units in decimal.
import {
  formatAddress,
  formatPaymentLink,
  metadataOfDenom,
  netOf,
  parseAddress,
  parsePaymentLink,
  type Quantity,
  quantityOf,
  withSymbol,
} from '@gloam/protocol';
import { checkMemoText } from '@gloam/protocol/plan';
import { amountOf } from '@gloam/protocol/portfolio';
import { freshAddress, readTransfers, type Transfer } from '@gloam/services';
import { checkRecordLimits, editWallet, walletIn } from '@gloam/storage';
import { hexToBytes } from '@noble/hashes/utils.js';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import type { Uses } from '../core.ts';
import { ownCall } from './own-call.ts';

export interface RequestStatus {
  link: string;
  time: number;
  memo?: string;
  asked: Quantity;
  /** `in a block`: the node's blocks show enough, but not all of it is verified against the validators' signatures. */
  state: 'unpaid' | 'partly paid' | 'in a block' | 'paid';
  /** Everything that the request's address has received, in any asset. */
  received: Quantity[];
}

export interface PaymentCommands {
  /**
   * Returns the link, which has a fresh address of the account. The wallet may never have held the asset, so its
   * `denom` is stored.
   */
  requestPayment(request: {
    account: number;
    asset: string;
    denom: string;
    amount: string;
    memo: string;
  }): Promise<string>;
  /** Newest first. */
  paymentRequests(request: object): Promise<RequestStatus[]>;
  forgetRequest(request: { link: string }): Promise<void>;
  /** The latest transfers to other chains. The node is asked about everyone's packets on these channels. */
  transfers(request: { channels: string[] }): Promise<Transfer[]>;
}

function stateOf(asked: bigint, received: bigint, verified: bigint): RequestStatus['state'] {
  if (verified >= asked) return 'paid';
  if (received >= asked) return 'in a block';
  return received > 0n ? 'partly paid' : 'unpaid';
}

export const paymentCommands = ({
  keyring,
  wallets,
  clock,
}: Uses<'clock' | 'keyring' | 'wallets'>): PaymentCommands => ({
  async requestPayment({ account, asset, denom, amount, memo }) {
    checkMemoText(memo);
    const wallet = await wallets.active();
    const { chainId } = wallet;
    const address = formatAddress(freshAddress(wallet, account));
    const value = { assetId: new AssetId({ inner: new Uint8Array(hexToBytes(asset)) }), amount: BigInt(amount) };
    const request = { link: formatPaymentLink({ address, value, memo, chainId }), denom, chainId, time: clock.now() };
    await keyring.update(contents =>
      checkRecordLimits(
        editWallet(contents, contents.activeId, ({ requests = [] }) => ({ requests: [...requests, request] })),
      ),
    );
    return request.link;
  },

  async paymentRequests() {
    const wallet = await wallets.active();
    const contents = await keyring.contents();
    const { notes, assets, provenHeight = -1 } = await wallet.records();
    const requests = (walletIn(contents, contents.activeId).requests ?? []).filter(
      ({ chainId }) => chainId === wallet.chainId,
    );
    return requests.toReversed().map(({ link, denom, time }) => {
      const { address, value, memo } = parsePaymentLink(link)!;
      const to = parseAddress(address);
      const asked = quantityOf(
        value!.amount,
        value!.assetId,
        id => assets.metadataOf(id) ?? withSymbol(metadataOfDenom(denom)),
      );
      const arrived = [...notes.values()].filter(record => to.equals(record.note?.address));
      const sumOf = (records: typeof arrived) =>
        netOf(records.map(record => quantityOf(amountOf(record), record.note!.value!.assetId!, assets.metadataOf)));
      const amountIn = (values: Quantity[]) =>
        values.find(({ assetId }) => assetId.equals(asked.assetId))?.amount ?? 0n;
      const received = sumOf(arrived);
      const verified = amountIn(sumOf(arrived.filter(({ heightCreated }) => heightCreated <= provenHeight)));
      const state = stateOf(asked.amount, amountIn(received), verified);
      return { link, time, memo, state, asked, received };
    });
  },

  forgetRequest: ({ link }) =>
    keyring.update(contents =>
      editWallet(contents, contents.activeId, ({ requests }) => ({
        requests: requests?.filter(each => each.link !== link),
      })),
    ),

  transfers: async ({ channels }) => readTransfers(await ownCall(wallets), channels),
});
