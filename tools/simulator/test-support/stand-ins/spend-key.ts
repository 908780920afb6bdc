// Stands in for crypto-wasm's module of this name, so that the simulator sees every use of the spend key.
import { authorize, FULL_VIEWING_KEY } from '../keys.ts';
import { currentThread, never } from '../threads.ts';

export * from '../../../../packages/crypto-wasm/src/official/spend-key.ts';

export const phraseSigner = { onSigned: () => {} };

export const fullViewingKeyOf = async () => FULL_VIEWING_KEY.clone();

export async function signPlan(_phrase, plan) {
  if (!currentThread().survives()) return never();
  const authorization = await authorize(plan);
  phraseSigner.onSigned(plan, authorization.effectHash.inner);
  return authorization;
}
