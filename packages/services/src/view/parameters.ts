import { chainParameters } from '../state/parameters.ts';
import type { View } from './methods.ts';

export const appParameters: View['appParameters'] = async (_request, call) => ({
  parameters: (await call.wallet.records()).appParameters ?? (await chainParameters(call)).appParameters,
});

export const fMDParameters: View['fMDParameters'] = async (_request, call) => ({
  parameters: (await chainParameters(call)).fmdParameters,
});

export const gasPrices: View['gasPrices'] = async (_request, call) => {
  const { gasPrices, altGasPrices } = await chainParameters(call);
  return { gasPrices, altGasPrices };
};
