import { GloamError, MAX_AMOUNT, parseAddress } from '@gloam/protocol';
import { Metadata } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { parseUnit, STAKING_DENOM } from './core/denoms.ts';
import type { Mint } from './core/notes.ts';
import { ASSETS, metadataOf } from './state/slots.ts';
import type { StateRead } from './state/store.ts';

const DEFAULT_DISPLAY_UNITS = 100n;
const FIELDS = ['address', 'amount', 'denom'];

const badRequest = (message: string): GloamError => new GloamError('invalid_argument', message);

function readAsset(state: StateRead, denom: unknown): { metadata: Metadata; assetId: Uint8Array } {
  if (typeof denom !== 'string') throw badRequest('The denom must be a string, such as "upenumbra".');
  const { metadata, assetId, scale } = parseUnit(denom.trim());
  if (!metadataOf(assetId).find(state)) {
    const known = state.keys(ASSETS).map(key => Metadata.fromBinary(state.get(key)!).base);
    throw badRequest(`The genesis has no asset ${JSON.stringify(denom)}. It has ${known.sort().join(', ')}.`);
  }
  if (scale !== 1n) throw badRequest(`Amounts are in base units, so ask for ${metadata.base}, not ${denom.trim()}.`);
  return { metadata, assetId };
}

function readAmount(amount: unknown): bigint {
  let digits = '';
  if (typeof amount === 'string') digits = amount.trim();
  else if (Number.isSafeInteger(amount)) digits = String(amount);
  if (!/^\d+$/.test(digits))
    throw badRequest('The amount must be a whole number of base units in a string, such as "1000000".');
  const value = BigInt(digits);
  if (value === 0n || value > MAX_AMOUNT) throw badRequest(`The amount must be from 1 to ${MAX_AMOUNT}.`);
  return value;
}

function parseObject(text: string): Record<string, unknown> {
  const expectedShape = 'The body must be a JSON object such as {"address": "penumbra1…"}.';
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch {
    throw badRequest(expectedShape);
  }
  if (typeof body !== 'object' || body === null || Array.isArray(body)) throw badRequest(expectedShape);
  const unknownField = Object.keys(body).find(field => !FIELDS.includes(field));
  if (unknownField !== undefined)
    throw badRequest(`The faucet takes ${FIELDS.join(', ')}, but not ${JSON.stringify(unknownField)}.`);
  return body as Record<string, unknown>;
}

/** The note that a faucet request asks for. Throws a `GloamError` that says what is wrong with the request. */
export function readFaucetRequest(state: StateRead, text: string): Mint & { denom: string } {
  const { address = '', amount, denom } = parseObject(text);
  if (typeof address !== 'string') throw badRequest('The address must be a string that starts with "penumbra1".');
  const { metadata, assetId } = readAsset(state, denom ?? STAKING_DENOM);
  return {
    address: parseAddress(address).inner,
    assetId,
    denom: metadata.base,
    amount: readAmount(amount ?? String(DEFAULT_DISPLAY_UNITS * parseUnit(metadata.display).scale)),
  };
}
