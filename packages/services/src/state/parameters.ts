import { GloamError, STAKING_TOKEN_ID } from '@gloam/protocol';
import { idOf } from '@gloam/storage';
import type { AppParameters } from '@penumbra-zone/protobuf/penumbra/core/app/v1/app_pb';
import { GasPrices } from '@penumbra-zone/protobuf/penumbra/core/component/fee/v1/fee_pb';
import type { FmdParameters } from '@penumbra-zone/protobuf/penumbra/core/component/shielded_pool/v1/shielded_pool_pb';
import type { WalletCall } from './call.ts';
import { waitFor } from './changes.ts';

interface ChainParameters {
  appParameters: AppParameters;
  fmdParameters: FmdParameters;
  gasPrices: GasPrices;
  altGasPrices: GasPrices[];
}

/** Dapps ask for these as they load, so a wallet that was only just set up waits for sync to fetch them. */
export const chainParameters = ({ wallet, signal }: WalletCall): Promise<ChainParameters> =>
  waitFor(wallet, signal, async () => {
    const sync = wallet.status();
    const { appParameters, fmdParameters, gasPrices: byAsset } = await wallet.records();
    const native = byAsset.get(idOf(STAKING_TOKEN_ID));
    if (appParameters && fmdParameters && native) {
      const altGasPrices = [...byAsset.values()].filter(prices => prices !== native);
      // Like the chain, omit the asset id for the staking token.
      return {
        appParameters,
        fmdParameters,
        gasPrices: new GasPrices({ ...native, assetId: undefined }),
        altGasPrices,
      };
    }
    if (!sync || sync.state === 'connecting' || sync.state === 'syncing') return undefined;
    throw new GloamError('unavailable', `Gloam does not have the chain's parameters yet. ${sync.message}`);
  });
