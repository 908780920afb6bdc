// Fetches the chain's current parameters, whatever height sync has reached, since those apply to a new transaction.
import { isTransient, troubleOf } from '@gloam/node';
import { feeAssetOf, logError } from '@gloam/protocol';
import { put, remove, type Table, tables, type Write } from '@gloam/storage';
import { equalBytes } from '@noble/curves/utils.js';

import type { AppParameters } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import { GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import { FmdParameters } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import { callOptions, type Connection, type Group, type SyncedWallet } from './context.ts';
import { SyncFailure } from './failure.ts';

/** The chain charges exactly the prices in its fee parameters. `CurrentGasPrices` leaves out the other fee assets. */
const gasPricesOf = ({ feeParams }: AppParameters): GasPrices[] =>
  [feeParams?.fixedGasPrices ?? new GasPrices(), ...(feeParams?.fixedAltGasPrices ?? [])].map(
    prices => new GasPrices({ ...prices, assetId: feeAssetOf(prices) }),
  );

/** No compact block announces a change of the FMD clue precision, so it is read from the chain's state. */
async function fetchFmdParameters(context: Connection): Promise<FmdParameters | undefined> {
  const key = 'shielded_pool/fmd_parameters/current';
  try {
    const { value } = await context.node.state.keyValue({ key }, callOptions(context));
    return value && FmdParameters.fromBinary(value.value);
  } catch (error) {
    if (isTransient(error)) throw error;
    // A node need not offer this method. Without an answer, `presumeFmdParameters` gives the value.
    const isExpected = context.signal.aborted || troubleOf(error)?.trouble === 'missing-method';
    if (!isExpected) logError('Could not fetch the FMD parameters', error);
    return undefined;
  }
}

/**
 * The fallback for a node that gives no FMD parameters. It uses the chain's fixed precision if there is one, and
 * otherwise the last known precision, or the value at genesis.
 */
function presumeFmdParameters({ shieldedPoolParams }: AppParameters, known?: FmdParameters): FmdParameters {
  const algorithm = shieldedPoolParams?.fmdMetaParams?.algorithm;
  const precisionBits = algorithm?.case === 'fixedPrecisionBits' ? algorithm.value : (known?.precisionBits ?? 0);
  return new FmdParameters({ precisionBits, asOfBlockHeight: known?.asOfBlockHeight ?? 1n });
}

/** The writes that make a table hold exactly these values. */
async function replacing<T>({ database }: SyncedWallet, table: Table<T>, values: T[]): Promise<Write[]> {
  const stored = new Map((await database.all(table)).map(value => [table.id(value), table.encode(value)]));
  const writes = values.map(value => put(table, value));
  return [
    ...writes.filter(({ id, bytes }) => !stored.has(id) || !equalBytes(stored.get(id)!, bytes!)),
    ...[...stored.keys()].filter(id => !writes.some(write => write.id === id)).map(id => remove(table, id)),
  ];
}

/** Checks that the node is on the wallet's chain, and stores whichever parameters have changed. */
export async function refreshParameters(context: Group): Promise<void> {
  const { node, chainId } = context;
  const [{ appParameters }, fmd] = await Promise.all([
    node.app.appParameters({}, callOptions(context)),
    fetchFmdParameters(context),
  ]);
  if (appParameters?.chainId !== chainId) {
    throw new SyncFailure('wrong_chain', "The node serves another chain than this wallet's. Choose another node.");
  }
  for (const wallet of context.wallets) {
    const knownFmd = await wallet.database.get(tables.fmdParameters);
    const writes = [
      ...(await replacing(wallet, tables.appParameters, [appParameters])),
      ...(await replacing(wallet, tables.gasPrices, gasPricesOf(appParameters))),
      ...(await replacing(wallet, tables.fmdParameters, [fmd ?? presumeFmdParameters(appParameters, knownFmd)])),
    ];
    if (writes.length) await wallet.database.commit(writes);
  }
}
