import { addressAt, fullViewingKeyOf, noteCommitment, nullifierOf, parseViewingKey } from '@gloam/crypto-wasm';
import { sha256, sha512 } from '@noble/hashes/sha2.js';
import { GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { FmdParameters, Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { SpendableNoteRecord, TransactionPlannerRequest } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { fromAmount, toAmount } from '../amount.ts';
import { assetCatalog } from '../registry/catalog.ts';
import { metadataOfDenom } from '../assets.ts';

export const PHRASE = `${'abandon '.repeat(11)}about`;
export const fvk = await fullViewingKeyOf(PHRASE);
export const key = parseViewingKey(fvk);

const strangersKey = parseViewingKey(await fullViewingKeyOf(`${'zoo '.repeat(11)}wrong`));
export const [BOB, CAROL] = [0, 1].map(account => addressAt(strangersKey, { account }));
export const [UM, GM, GN] = ['upenumbra', 'ugm', 'ugn'].map(denom => metadataOfDenom(denom).penumbraAssetId);

const bytesOf = label => new TextEncoder().encode(String(label));
const addresses = new Map();

export function ownAddress(account = 0, ephemeral = false) {
  const name = `${account} ${ephemeral}`;
  const randomizer = new Uint8Array(ephemeral ? 12 : 0).fill(7);
  if (!addresses.has(name)) addresses.set(name, addressAt(key, { account, randomizer }));
  return addresses.get(name);
}

let nextPosition = 0n;

export function noteOf(amount, assetId = UM, { account = 0, ephemeral = false } = {}) {
  const position = nextPosition++;
  const value = { amount: toAmount(BigInt(amount)), assetId };
  return new SpendableNoteRecord({
    note: new Note({ value, address: ownAddress(account, ephemeral), rseed: sha256(bytesOf(position)) }),
    addressIndex: { account, randomizer: new Uint8Array(ephemeral ? 12 : 0).fill(7) },
    position,
  });
}

/** A record with the parts that the official module wants, and that planning does not need. */
export function completed(record) {
  const inner = noteCommitment(record.note);
  return new SpendableNoteRecord({
    ...record,
    noteCommitment: { inner },
    nullifier: { inner: nullifierOf(key, record.position, inner) },
    source: { source: { case: 'genesis', value: {} } },
  });
}

const pricesOf = (factor, assetId) =>
  new GasPrices({
    assetId,
    blockSpacePrice: 60n * factor,
    compactBlockSpacePrice: 1556n * factor,
    verificationPrice: 142n * factor,
    executionPrice: 16n * factor,
  });

const { metadataOf } = assetCatalog({ labels: [] }, ['ugm', 'ugn']);

/** The recorded chain's first prices: fees can be paid in UM, or at twice the price in gm. */
export function stateWith(notes, overrides = {}) {
  let draws = 0;
  return {
    key,
    chainId: 'gloam-test',
    height: 100n,
    notes,
    swaps: [],
    metadataOf,
    gasPrices: pricesOf(1n),
    altGasPrices: [pricesOf(2n, GM)],
    fmdParameters: new FmdParameters({ precisionBits: 3 }),
    randomBytes: length => sha512(bytesOf(`draw ${draws++}`)).slice(0, length),
    ...overrides,
  };
}

export const pay = (amount, assetId = UM, address = BOB) => ({
  address,
  value: { amount: toAmount(BigInt(amount)), assetId },
});

export const requestOf = fields => new TransactionPlannerRequest(fields);

export const actionsOf = (plan, kind) =>
  plan.actions.flatMap(({ action }) => (action.case === kind ? action.value : []));

/** A plan's amounts. */
export const figuresOf = plan => ({
  spends: actionsOf(plan, 'spend').map(({ note }) => fromAmount(note.value.amount)),
  outputs: actionsOf(plan, 'output').map(({ value }) => fromAmount(value.amount)),
  fee: fromAmount(plan.transactionParameters.fee.amount),
  feeAsset: plan.transactionParameters.fee.assetId,
});
