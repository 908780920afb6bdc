// Each kind of wallet has its own way to sign. All are used only with what the user approved.
import { effectHashOf, loadOfficial, signAsValidator, signPlan } from '@gloam/crypto-wasm';
import { GloamError } from '@gloam/protocol';
import { authorizationOf, limitsOfSigner, randomizersOf, type SignerLimits } from '@gloam/protocol/signing';
import type { StoredWallet } from '@gloam/storage';
import { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type {
  AuthorizationData,
  TransactionPlan,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { base64 } from '@scure/base';
import type { ApprovalWindow } from '../platform.ts';
import type { Keyring } from './keyring.ts';

export interface SigningContext {
  /** Aborts when the request is cancelled. A signature that comes later is dropped. */
  signal: AbortSignal;
  /** The window in which the user approved. It stays open until the signer is done, unless the user closes it. */
  window: ApprovalWindow;
}

export interface Signer extends SignerLimits {
  /** Preloads what signing needs, while the user reads the approval. */
  prepare(): void;
  /** An external signer resolves with undefined. Its signatures arrive through the commands of `signing/outside.ts`. */
  signPlan(plan: TransactionPlan, signing: SigningContext): Promise<AuthorizationData | undefined>;
  signAsValidator?(message: Uint8Array, signing: SigningContext): Promise<Uint8Array<ArrayBuffer>>;
}

/** A factory for each kind of signer. The factory of a kind that cannot sign throws. */
export type Signers = Record<StoredWallet['signer']['kind'], (wallet: StoredWallet) => Signer>;

export class ViewOnly extends GloamError {
  constructor() {
    super(
      'failed_precondition',
      'This wallet is view-only, so it cannot sign. Switch to another wallet in Gloam, or import its recovery phrase.',
    );
  }
}

// If the module fails to load, signing reports the error.
const prepare = (): void => void loadOfficial().catch(() => undefined);

const outside = ({ fullViewingKey, signer }: StoredWallet): Signer => ({
  ...limitsOfSigner(signer.kind),
  prepare,
  async signPlan(plan) {
    if (randomizersOf(plan).flat().length > 0) return undefined;
    return authorizationOf(
      await effectHashOf(plan, new FullViewingKey({ inner: Uint8Array.from(base64.decode(fullViewingKey)) })),
      [],
    );
  },
});

export const createSigners = (keyring: Keyring): Signers => ({
  ledger: outside,
  offline: outside,
  threshold: outside,
  phrase: ({ id }) => ({
    prepare,
    signPlan: async plan => signPlan(await keyring.phrase(id), plan),
    signAsValidator: async message => signAsValidator(await keyring.phrase(id), message),
  }),
  'view-only'() {
    throw new ViewOnly();
  },
});
