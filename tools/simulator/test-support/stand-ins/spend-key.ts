// Stands in for crypto-wasm's module of this name, so that the simulator sees every use of the spend key.
import { currentThread, never } from '../threads.ts';
import { signing } from './signing.ts';

export * from '../../../../packages/crypto-wasm/src/official/spend-key.ts';

export const phraseSigner = { onSigned: () => {} };

export const fullViewingKeyOf = async () => signing.fullViewingKey.clone();

export async function signPlan(_phrase, plan) {
  if (!currentThread().survives()) return never();
  const authorization = await signing.authorize(plan);
  phraseSigner.onSigned(plan, authorization.effectHash.inner);
  return authorization;
}
