// Fills in what compact blocks leave out: our transactions, and the names of our assets.
import { assetIdOf } from '@gloam/crypto-wasm/asset-id';
import { assetCatalog } from '@gloam/protocol/asset-registry';
import { metadataOfDenom, withSymbol } from '@gloam/protocol/assets';
import { put, remove } from '@gloam/storage/table';
import * as tables from '@gloam/storage/tables';
import { idOf } from '@gloam/storage/tables';
import { sha256 } from '@noble/hashes/sha2.js';
import { AppService } from '@penumbra-zone/protobuf';
import { TransactionsByHeightRequest } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import type { AssetId } from '@penumbra-zone/protobuf/penumbra/core/asset/v1/asset_pb';
import { Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { TransactionInfo } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import type { Activity } from './apply.ts';
import { callOptions, type Context } from './context.ts';
import { createErrands, type Errands } from './errands.ts';
import { callRaw } from './grpc-web.ts';
import { assetsOf, createdAt, type Ledger, putRecord, spentAt, stage } from './ledger.ts';
import { denomsMintedBy } from './minted-denoms.ts';
import { traceOfCreation, tracesOfActivity, tracesOfTransaction } from './our-transactions.ts';
import { bytesOf, cursorOver, nextField } from './wire.ts';

export interface History extends Omit<Errands, 'add'> {
  /** Starts looking up what is behind a block's activity. What it finds is staged in the ledger. */
  explain: (activity: Activity) => void;
  /** How many blocks still lack a transaction. */
  missing(): number;
}

/** A block's transactions as the node encoded them, because an id is the hash of exactly those bytes. */
async function fetchTransactions(context: Context, blockHeight: bigint): Promise<Uint8Array[]> {
  let found: Uint8Array[] = [];
  const chunks = callRaw(context, {
    service: AppService,
    method: 'TransactionsByHeight',
    request: new TransactionsByHeightRequest({ blockHeight }),
    onMessage(bytes, start, end) {
      found = [];
      for (const reply = cursorOver(bytes, start, end); nextField(reply);) {
        if (reply.field === 1) found.push(bytesOf(reply));
      }
    },
  });
  while (!(await chunks.next()).done);
  return found;
}

/** The activity at each of these heights, from the records. */
function activitiesAt(ledger: Ledger, heights: bigint[]): Activity[] {
  const byHeight = new Map<bigint, Activity>(heights.map(height => [height, { height, created: [], spent: [] }]));
  for (const record of ledger.owned.values()) {
    byHeight.get(createdAt(record))?.created.push(record);
    if (spentAt(record)) byHeight.get(spentAt(record))?.spent.push(record);
  }
  return [...byHeight.values()];
}

/** Takes up what an earlier run left open. */
export async function openHistory(context: Context, ledger: Ledger): Promise<History> {
  const errands = createErrands(context.timing.pollMs);
  const missing = new Set(await context.database.all(tables.missingTransactions));
  const bundled = assetCatalog(context.chainId);

  // A denomination hashes to its asset's id, so it can come from anywhere. Nothing else is taken on trust.
  function learn(assetId: AssetId, base: string | undefined): boolean {
    if (!ledger.denoms.has(idOf(assetId)) && base && idOf({ inner: assetIdOf(base) }) === idOf(assetId)) {
      ledger.denoms.set(idOf(assetId), base);
      stage(ledger, put(tables.assets, withSymbol(metadataOfDenom(base))));
    }
    return ledger.denoms.has(idOf(assetId));
  }

  // The node is asked last, since the question tells it what the wallet holds.
  function name(assetId: AssetId): void {
    if (ledger.denoms.has(idOf(assetId)) || learn(assetId, bundled.metadataOf(assetId)?.base)) return;
    errands.add(idOf(assetId), async () => {
      if (ledger.denoms.has(idOf(assetId))) return true;
      const { denomMetadata } = await context.node.shieldedPool.assetMetadataById({ assetId }, callOptions(context));
      return learn(assetId, denomMetadata?.base);
    });
  }

  function keep({ height, created }: Activity, bytes: Uint8Array, transaction: Transaction, traces: string[]): void {
    const id = sha256(bytes);
    stage(ledger, put(tables.transactions, new TransactionInfo({ id: { inner: id }, height, transaction })));
    const unnamed = created.flatMap(assetsOf).filter(assetId => !ledger.denoms.has(idOf(assetId)));
    if (unnamed.length)
      for (const base of denomsMintedBy(transaction)) unnamed.forEach(assetId => learn(assetId, base));
    for (const record of created) {
      const source = record.source?.source;
      if (source?.case !== 'transaction' || !traces.includes(traceOfCreation(record)!)) continue;
      source.value.id = new Uint8Array(id);
      stage(ledger, putRecord(record));
    }
  }

  function explain(activity: Activity): void {
    const { height, created } = activity;
    const nameAssets = () => created.flatMap(assetsOf).forEach(name);
    const sought = tracesOfActivity(activity);
    if (!sought.size) return nameAssets();
    missing.add(height);
    stage(ledger, put(tables.missingTransactions, height));

    errands.add(`block ${height}`, async () => {
      try {
        for (const bytes of await fetchTransactions(context, height)) {
          const transaction = Transaction.fromBinary(bytes);
          const traces = tracesOfTransaction(transaction).filter(trace => sought.delete(trace));
          if (traces.length) keep(activity, bytes, transaction, traces);
        }
      } finally {
        nameAssets();
      }
      if (sought.size) return false;
      missing.delete(height);
      stage(ledger, remove(tables.missingTransactions, String(height)));
      return true;
    });
  }

  activitiesAt(ledger, [...missing]).forEach(explain);
  for (const record of ledger.owned.values()) if (!missing.has(createdAt(record))) assetsOf(record).forEach(name);
  return { explain, missing: () => missing.size, retry: () => errands.retry(), tried: () => errands.tried() };
}
