// A request for a payment as a link, modelled on Zcash's ZIP 321. docs/payment-links.md has the format.
import { utf8ToBytes } from '@noble/hashes/utils.js';
import { bech32mAssetId } from '@penumbra-zone/bech32m/passet';
import { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { base64urlnopad } from '@scure/base';
import { formatAddress, parseAddress } from './address.ts';
import { formatAmount, MAX_AMOUNT } from './amount.ts';
import { canonicalAssetId, STAKING_TOKEN_ID } from './assets.ts';
import { GloamError } from './errors.ts';
import { checkMemoText } from './plan/limits.ts';

export interface PaymentLink {
  /** In Bech32m. */
  address: string;
  value?: { assetId: AssetId; amount: bigint };
  memo?: string;
  chainId?: string;
  /** A note for the payer to read. It is not part of the transaction. */
  message?: string;
}

const MAX_LENGTH = 4096;
const UM_DECIMALS = 6;
const refuse = (problem: string): GloamError => new GloamError('invalid_argument', `This payment link ${problem}.`);

export function formatPaymentLink({ address, value, memo, chainId, message }: PaymentLink): string {
  const isUm = value?.assetId.equals(STAKING_TOKEN_ID);
  const fields = {
    amount: value && isUm && formatAmount(value.amount, UM_DECIMALS),
    // In base units, since the payer's wallet may have other decimals for the asset, or none.
    'req-asset': value && !isUm && `${bech32mAssetId(value.assetId)}:${value.amount}`,
    memo: memo && base64urlnopad.encode(utf8ToBytes(memo)),
    chain: chainId && encodeURIComponent(chainId),
    message: message && encodeURIComponent(message),
  };
  const query = Object.entries(fields).flatMap(([name, text]) => (text ? `${name}=${text}` : []));
  return `penumbra:${address}${query.length > 0 ? '?' : ''}${query.join('&')}`;
}

function valueIn(amount: string | undefined, asset: string | undefined): PaymentLink['value'] {
  if (amount === undefined && asset === undefined) return undefined;
  if (amount !== undefined && asset !== undefined) throw refuse('has both an amount of UM and another asset');
  const [, whole, fraction = ''] = /^(\d{1,33})(?:\.(\d{1,6}))?$/.exec(amount ?? '') ?? [];
  const [, id, units] = /^(passet1\w+):(\d{1,39})$/.exec(asset ?? '') ?? [];
  const size = BigInt(whole ? whole + fraction.padEnd(UM_DECIMALS, '0') : (units ?? 0));
  if (size === 0n || size > MAX_AMOUNT) throw refuse('has a malformed amount');
  return { amount: size, assetId: id ? canonicalAssetId(new AssetId({ altBech32m: id })) : STAKING_TOKEN_ID };
}

function decoded(name: string, decode: () => string): string {
  try {
    return decode();
  } catch {
    throw refuse(`has a malformed ${name}`);
  }
}

/** Returns undefined if the text contains no payment link. The link may be wrapped over lines, or follow a caption. */
export function parsePaymentLink(typed: string): PaymentLink | undefined {
  const start = typed.search(/penumbra:(\/\/)?\s*(t?penumbra|\?)/i);
  if (start < 0) return undefined;
  if (typed.length > MAX_LENGTH) throw refuse('is far too long');
  const text = typed
    .slice(start)
    .replace(/[\s\p{Default_Ignorable_Code_Point}]/gu, '')
    .replace(/["'`”’>).,;]+$/, '');
  const [, path = '', query = ''] = /^penumbra:(?:\/\/)?([^?]*)\??(.*)$/i.exec(text)!;

  const fields = new Map<string, string>();
  for (const field of query.replaceAll('&amp;', '&').split('&').filter(Boolean)) {
    const [, name = '', value = ''] = /^([^=]*)=?(.*)$/.exec(field)!;
    if (/\.\d+$/.test(name)) throw refuse('asks for several payments, and Gloam reads only one');
    if (name.startsWith('req-') && name !== 'req-asset') throw refuse('needs something that Gloam does not know');
    if (fields.has(name)) throw refuse('says the same thing twice');
    fields.set(
      name,
      decoded('field', () => decodeURIComponent(value)),
    );
  }
  const given = fields.get('memo');
  const memo =
    given && decoded('memo', () => new TextDecoder('utf-8', { fatal: true }).decode(base64urlnopad.decode(given)));
  checkMemoText(memo ?? '');
  return {
    address: formatAddress(parseAddress(path || (fields.get('address') ?? ''))),
    value: valueIn(fields.get('amount'), fields.get('req-asset')),
    memo,
    chainId: fields.get('chain'),
    message: fields.get('message'),
  };
}
