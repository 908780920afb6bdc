// The wallet's chain data in memory. Changes are staged here as writes until the next commit stores them.
import { noteCommitment, swapOutputNotes } from '@gloam/crypto-wasm';
import { holdingsOf } from '@gloam/protocol/portfolio';
import {
  BLOCK,
  createTree,
  EPOCH,
  forget,
  rootOf,
  type Tree,
  treeFromBytes,
  treeToBytes,
  widthAt,
} from '@gloam/protocol';
import { idOf, put, tables, type WalletDatabase, type Write } from '@gloam/storage';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { Epoch } from '@penumbra-zone/protobuf/penumbra/core/component/sct/v1/sct_pb';
import type { Note } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { SpendableNoteRecord, type SwapRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';

export type OwnedRecord = SpendableNoteRecord | SwapRecord;

export interface ScanState {
  /** The last block applied, or −1 before genesis. */
  height: number;
  tree: Tree;
  /** The genesis block was skipped, so the tree's root is wrong until the first epoch's root replaces that epoch. */
  lacksGenesis?: boolean;
  /** Every note and swap, by commitment. */
  owned: Map<string, OwnedRecord>;
  /** Unspent notes and unclaimed swaps, by nullifier. */
  unspent: Map<string, OwnedRecord>;
  /** The notes that claiming our swaps mints, by commitment. The chain publishes no ciphertext for them. */
  claimOutputs: Map<string, Note>;
  /** Spent or claimed records whose witnesses may still be in the tree. */
  released: OwnedRecord[];
  /** The base denomination of each asset that the wallet can name, by asset id. */
  denoms: Map<string, string>;
  /** The ids of the wallet's assets whose denomination is not known yet. */
  unnamed: Set<string>;
  staged: Map<string, Write>;
  /** The balances as of the last snapshot. */
  holdings?: tables.Balances['holdings'];
}

/** The state at the end of one block, as the database is to hold it. */
export interface Snapshot {
  height: number;
  root: Uint8Array;
  tree: Uint8Array;
}

const isNote = (record: OwnedRecord): record is SpendableNoteRecord => record instanceof SpendableNoteRecord;
export const commitmentOf = (record: OwnedRecord): string =>
  idOf(isNote(record) ? record.noteCommitment : record.swapCommitment);
export const createdAt = (record: OwnedRecord): bigint =>
  isNote(record) ? record.heightCreated : record.outputData!.height;
/** 0 while it is unspent or unclaimed. */
export const spentAt = (record: OwnedRecord): bigint => (isNote(record) ? record.heightSpent : record.heightClaimed);

export function setSpentAt(record: OwnedRecord, height: bigint): void {
  if (isNote(record)) record.heightSpent = height;
  else record.heightClaimed = height;
}

function assetsOf(record: OwnedRecord): AssetId[] {
  if (isNote(record)) return [record.note!.value!.assetId!];
  return [record.swap!.tradingPair!.asset1!, record.swap!.tradingPair!.asset2!];
}

export const putRecord = (record: OwnedRecord): Write =>
  isNote(record) ? put(tables.notes, record) : put(tables.swaps, record);

export function stage(state: ScanState, write: Write): void {
  state.staged.set(`${write.table}/${write.id}`, write);
}

/** Stages the epoch that the next block belongs to. The tree's position counts epochs, and the blocks in this one. */
export function stageEpoch(state: ScanState): void {
  const { next } = state.tree;
  const index = BigInt(Math.floor(next / widthAt(EPOCH)));
  const blocks = (next % widthAt(EPOCH)) / widthAt(BLOCK);
  stage(state, put(tables.epochs, new Epoch({ index, startHeight: BigInt(state.height + 1 - blocks) })));
}

/** Starts watching for the record's nullifier, and for what claiming it would mint. */
export function track(state: ScanState, record: OwnedRecord): void {
  state.owned.set(commitmentOf(record), record);
  for (const id of assetsOf(record).map(idOf)) if (!state.denoms.has(id)) state.unnamed.add(id);
  if (spentAt(record)) {
    state.released.push(record);
    return;
  }
  state.unspent.set(idOf(record.nullifier), record);
  if (isNote(record)) return;
  for (const note of swapOutputNotes(record.swap!, record.outputData!)) {
    state.claimOutputs.set(idOf({ inner: noteCommitment(note) }), note);
  }
}

export async function loadScanState(database: WalletDatabase): Promise<ScanState> {
  const [height, tree, notes, swaps, assets] = await Promise.all([
    database.get(tables.height),
    database.get(tables.tree),
    database.all(tables.notes),
    database.all(tables.swaps),
    database.all(tables.assets),
  ]);
  const state: ScanState = {
    height: Number(height ?? -1),
    tree: tree ? treeFromBytes(tree) : createTree(),
    owned: new Map(),
    unspent: new Map(),
    claimOutputs: new Map(),
    released: [],
    denoms: new Map(assets.map(({ penumbraAssetId, base }) => [idOf(penumbraAssetId), base])),
    unnamed: new Set(),
    staged: new Map(),
  };
  for (const record of [...notes, ...swaps]) track(state, record);
  return state;
}

/**
 * Drops the witnesses that nothing will need. A spent delegation note still votes on proposals that began while it was
 * held, so it stays, as does a note whose asset has no name yet.
 */
function forgetReleased(state: ScanState): void {
  const unnamed: OwnedRecord[] = [];
  for (const record of state.released) {
    const denom = isNote(record) ? state.denoms.get(idOf(record.note!.value!.assetId)) : '';
    if (denom === undefined) unnamed.push(record);
    else if (!denom.startsWith('udelegation_')) forget(state.tree, record.position);
  }
  state.released = unnamed;
}

/** Takes the staged writes, with the height and the tree that they belong to. */
export function takeSnapshot(state: ScanState): { snapshot: Snapshot; writes: Write[] } {
  forgetReleased(state);
  const snapshot = { height: state.height, root: rootOf(state.tree), tree: treeToBytes(state.tree) };
  const writes = [...state.staged.values(), put(tables.height, BigInt(state.height)), put(tables.tree, snapshot.tree)];
  if (!state.holdings || writes.some(({ table }) => table === tables.notes.name)) {
    const holdings = holdingsOf([...state.unspent.values()].filter(isNote));
    state.holdings = holdings.map(({ account, assetId, amount }) => [account, idOf(assetId), String(amount)]);
  }
  writes.push(put(tables.balances, { height: state.height, holdings: state.holdings }));
  state.staged.clear();
  return { snapshot, writes };
}
