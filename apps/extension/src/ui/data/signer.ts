import { limitsOfSigner, type SignerLimits } from '@gloam/protocol/signing';
import { useUnlocked } from '../wallet-state.ts';

/** What the signer of the wallet in view can and cannot do. */
export const useSignerLimits = (): SignerLimits => limitsOfSigner(useUnlocked().wallet.signer);
