// What each kind of signer can and cannot do. The planner and the screens use these limits instead of branching on the
// kind.
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { checkLedgerSigns, LEDGER, LEDGER_CANNOT } from './ledger-limits.ts';
import { NO_VALIDATOR_SIGNATURE } from './signatures.ts';

export interface SignerLimits {
  maxActions?: number;
  /** Throws if the signer cannot sign the plan: `TooLarge` if a smaller plan may succeed. */
  check?(plan: TransactionPlan): void;
  /**
   * The reason for each feature that the signer does not support. `tools` are proposals, relays and a validator's
   * actions.
   */
  cannot?: Partial<Record<'swap' | 'vote' | 'tools', string>>;
  /** How long to allow between planning and a signature. */
  minutesToSign?: number;
  /** Whether the signer has its own screen, on which the user can check an address. */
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
