import { addressByIndex, ephemeralAddress, indexByAddress, transparentAddress, walletId } from './addresses.ts';
import { assetMetadataById, assets } from './assets.ts';
import { balances } from './balances.ts';
import { broadcastTransaction } from './broadcast.ts';
import { witness, witnessAndBuild } from './build.ts';
import { transactionInfo, transactionInfoByHash } from './history.ts';
import type { View } from './methods.ts';
import { noteByCommitment, notes, nullifierStatus } from './notes.ts';
import { appParameters, fMDParameters, gasPrices } from './parameters.ts';
import { transactionPlanner } from './planner.ts';
import { status, statusStream } from './status.ts';

/** The methods that need an unlocked wallet. One that is not here answers `unimplemented`. */
export const viewMethods: Partial<View> = {
  addressByIndex,
  appParameters,
  assetMetadataById,
  assets,
  balances,
  broadcastTransaction,
  ephemeralAddress,
  fMDParameters,
  gasPrices,
  indexByAddress,
  noteByCommitment,
  notes,
  nullifierStatus,
  status,
  statusStream,
  transactionInfo,
  transactionInfoByHash,
  transactionPlanner,
  transparentAddress,
  walletId,
  witness,
  witnessAndBuild,
};
