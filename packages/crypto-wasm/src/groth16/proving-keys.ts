import { readAsset, readAssetInto } from '../read-asset.ts';
import type { Circuit } from './circuits.ts';

// Each URL is a literal, so that a bundler finds the file.
const FILES: Record<Circuit, URL> = {
  spend: new URL('../../generated/keys/spend.bin', import.meta.url),
  output: new URL('../../generated/keys/output.bin', import.meta.url),
  swap: new URL('../../generated/keys/swap.bin', import.meta.url),
  swapClaim: new URL('../../generated/keys/swapClaim.bin', import.meta.url),
  undelegateClaim: new URL('../../generated/keys/undelegateClaim.bin', import.meta.url),
  delegatorVote: new URL('../../generated/keys/delegatorVote.bin', import.meta.url),
};

/** The mainnet ceremony's proving key for a circuit: between 7 and 26 MB. */
export const readProvingKey = (circuit: Circuit): Promise<Uint8Array> => readAsset(FILES[circuit]);

export const readProvingKeyInto = (circuit: Circuit, target: Uint8Array): Promise<number> =>
  readAssetInto(FILES[circuit], target);
