// Each kind of wallet has its own way to sign. All are used only with what the user approved.
import { loadOfficial } from '@gloam/crypto-wasm/official/load';
import { signPlan } from '@gloam/crypto-wasm/official/spend-key';
import { signAsValidator } from '@gloam/crypto-wasm/validator-signature';
import { GloamError } from '@gloam/protocol/errors';
import type { StoredWallet } from '@gloam/storage/vault-contents';
import type {
  AuthorizationData,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { ApprovalWindow } from '../platform.ts';
import type { Keyring } from './keyring.ts';

export interface Signing {
  /** Aborts when the request is cancelled. A signature that comes later is dropped. */
  signal: AbortSignal;
  /** The window in which the user approved. It stays open until the signer is done, unless the user closes it. */
  window: ApprovalWindow;
}

export interface Signer {
  /** Called while the user reads, for what takes time to load. */
  prepare(): void;
  signPlan(plan: TransactionPlan, signing: Signing): Promise<AuthorizationData>;
  signAsValidator(message: Uint8Array, signing: Signing): Promise<Uint8Array<ArrayBuffer>>;
}

/** By the tag of a wallet's signer. One that cannot sign throws. */
export type Signers = Record<StoredWallet['signer']['kind'], (wallet: StoredWallet) => Signer>;

export class ViewOnly extends GloamError {
  constructor() {
    super(
      'failed_precondition',
      'This wallet is view-only, so it cannot sign. Switch to another wallet in Gloam, or import its recovery phrase.',
    );
  }
}

export const createSigners = (keyring: Keyring): Signers => ({
  phrase: ({ id }) => ({
    // If the module fails to load, signing says so.
    prepare: () => void loadOfficial().catch(() => undefined),
    signPlan: async plan => signPlan(await keyring.phrase(id), plan),
    signAsValidator: async message => signAsValidator(await keyring.phrase(id), message),
  }),
  'view-only'() {
    throw new ViewOnly();
  },
});
