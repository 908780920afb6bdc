// The spend key is derived and used in the unmodified official module. validator-signature.ts is the one exception.
import { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import {
  AuthorizationData,
  type TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { loadOfficial, type Official } from './load.ts';

export async function withSpendKey<T>(
  phrase: string,
  use: (official: Official, spendKey: Uint8Array) => T,
): Promise<T> {
  const official = await loadOfficial();
  const spendKey = official.generate_spend_key(phrase);
  try {
    return use(official, spendKey);
  } finally {
    spendKey.fill(0);
  }
}

/** The viewing key of a phrase's wallet. The phrase must be in its canonical spelling. */
export const fullViewingKeyOf = (phrase: string): Promise<FullViewingKey> =>
  withSpendKey(phrase, (official, spendKey) => FullViewingKey.fromBinary(official.get_full_viewing_key(spendKey)));

/** Signs a plan's effect hash, once for each action that needs it. */
export const signPlan = (phrase: string, plan: TransactionPlan): Promise<AuthorizationData> =>
  withSpendKey(phrase, (official, spendKey) =>
    AuthorizationData.fromBinary(official.authorize(spendKey, plan.toBinary())),
  );
