// What each kind of signer can and cannot do. Planning and screens ask here, and never ask which kind it is.
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { checkLedgerSigns, LEDGER, LEDGER_CANNOT } from './ledger-limits.ts';
import { NO_VALIDATOR_SIGNATURE } from './signatures.ts';

export interface SignerLimits {
  maxActions?: number;
  /** Throws the reason that it could not sign a plan: `TooLarge` if a smaller one may do. */
  check?(plan: TransactionPlan): void;
  /** For each feature that it cannot sign for, the reason. `tools` are proposals, relays and a validator's actions. */
  cannot?: Partial<Record<'swap' | 'vote' | 'tools', string>>;
  /** How long to allow between planning and a signature. */
  minutesToSign?: number;
  /** It has a screen of its own, on which the user can check an address. */
  showsAddresses?: boolean;
}

const OUTSIDE_GLOAM = { cannot: { tools: NO_VALIDATOR_SIGNATURE } };

const BY_KIND = {
  phrase: {},
  'view-only': {},
  ledger: {
    maxActions: LEDGER.actions,
    check: checkLedgerSigns,
    cannot: LEDGER_CANNOT,
    minutesToSign: 10,
    showsAddresses: true,
  },
  offline: { ...OUTSIDE_GLOAM, minutesToSign: 10 },
  threshold: { ...OUTSIDE_GLOAM, minutesToSign: 60 },
} satisfies Record<string, SignerLimits>;

export const limitsOfSigner = (kind: keyof typeof BY_KIND): SignerLimits => BY_KIND[kind];
