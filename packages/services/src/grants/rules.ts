// What each method requires of a site's grant. A request that a rule allows is answered from the narrowed wallet.
import type { ServiceType } from '@bufbuild/protobuf';
import { addressIndexOf } from '@gloam/crypto-wasm';
import { GloamError } from '@gloam/protocol';
import { CustodyService, ViewService } from '@penumbra-zone/protobuf';
import type { AddressIndex } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import type { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { OpenWallet } from '../state/wallet.ts';
import type { Grant } from './grant.ts';
import { narrowWallet } from './narrow.ts';

export interface Rule<Request = never> {
  /** The method leads to a signature, or is a step in building or sending a transaction. */
  signs?: true;
  /** The method concerns the whole wallet, so it needs a grant of all accounts. */
  whole?: true;
  /** The accounts whose addresses or notes the request would reveal or use. */
  accounts?: (request: Request) => number[];
  /** The plan that the request would prove or sign. */
  plan?: (request: Request) => TransactionPlan | undefined;
}

type Rules<Service extends ServiceType> = {
  [Name in keyof Service['methods']]: Rule<InstanceType<Service['methods'][Name]['I']>>;
};

const VIEW: Rule<unknown> = {};
const NAMES_ACCOUNT = { accounts: ({ addressIndex }: { addressIndex?: AddressIndex }) => [addressIndex?.account ?? 0] };
const BUILDS = {
  signs: true,
  plan: ({ transactionPlan }: { transactionPlan?: TransactionPlan }) => transactionPlan,
} as const;

const VIEW_RULES: Rules<typeof ViewService> = {
  addressByIndex: NAMES_ACCOUNT,
  appParameters: VIEW,
  assetMetadataById: VIEW,
  assets: VIEW,
  auctions: VIEW,
  authorizeAndBuild: BUILDS,
  balances: VIEW,
  broadcastTransaction: { signs: true },
  delegationsByAddressIndex: VIEW,
  ephemeralAddress: NAMES_ACCOUNT,
  fMDParameters: VIEW,
  gasPrices: VIEW,
  indexByAddress: VIEW,
  latestSwaps: VIEW,
  lpPositionBundle: VIEW,
  lpStrategyCatalog: VIEW,
  lqtVotingNotes: VIEW,
  noteByCommitment: VIEW,
  notes: VIEW,
  notesForVoting: VIEW,
  nullifierStatus: VIEW,
  ownedPositionIds: VIEW,
  status: VIEW,
  statusStream: VIEW,
  swapByCommitment: VIEW,
  tournamentVotes: VIEW,
  transactionInfo: VIEW,
  transactionInfoByHash: VIEW,
  transactionPlanner: {
    // The transparent address is account 0's.
    accounts: ({ source, ics20Withdrawals }) => [
      source?.account ?? 0,
      ...(ics20Withdrawals.some(({ useTransparentAddress }) => useTransparentAddress) ? [0] : []),
    ],
  },
  transparentAddress: { accounts: () => [0] },
  unbondingTokensByAddressIndex: VIEW,
  unclaimedSwaps: VIEW,
  walletId: { whole: true },
  witness: BUILDS,
  witnessAndBuild: BUILDS,
};

const CUSTODY_RULES: Rules<typeof CustodyService> = {
  authorize: { signs: true, plan: ({ plan }) => plan },
  authorizeValidatorDefinition: { signs: true, whole: true },
  authorizeValidatorVote: { signs: true, whole: true },
  confirmAddress: NAMES_ACCOUNT,
  exportFullViewingKey: { whole: true },
};

/** The node's services hold only what is public, so any grant covers them. */
export function ruleOf(service: ServiceType, method: string): Rule {
  if (service === ViewService) return VIEW_RULES[method as keyof typeof VIEW_RULES];
  return service === CustodyService ? CUSTODY_RULES[method as keyof typeof CUSTODY_RULES] : VIEW;
}

const denied = (message: string): GloamError => new GloamError('permission_denied', message);

/** A note of another account gets the same error as a stranger's, so a site cannot test who owns a note. */
function checkOwners({ actions }: TransactionPlan, { viewingKey }: OpenWallet): void {
  const owners = actions.flatMap(({ action: { case: kind, value } }) => {
    if (kind === 'spend') return [value.note?.address];
    if (kind === 'swapClaim') return [value.swapPlaintext?.claimAddress];
    return kind === 'delegatorVote' || kind === 'actionLiquidityTournamentVote' ? [value.stakedNote?.address] : [];
  });
  try {
    if (owners.every(address => addressIndexOf(viewingKey, address))) return;
  } catch {
    // A malformed address belongs to no account, so the plan is refused below.
  }
  throw denied('The plan uses a note or a swap that is not of an account which this site was given.');
}

/** The wallet that a request is to be answered from. Throws if the grant does not cover the request. */
export function admit(rule: Rule, request: unknown, grant: Grant | undefined, wallet: OpenWallet): OpenWallet {
  if (!grant) throw denied('This site is not connected to Gloam.');
  if (rule.signs && !grant.canSign)
    throw denied("This site may only view. The user can change that in Gloam's settings.");
  const { accounts } = grant;
  if (accounts === 'all') return wallet;
  if (rule.whole) throw denied('This needs every account, and this site was given only some.');
  const other = rule.accounts?.(request as never).find(account => !accounts.includes(account));
  if (other !== undefined) throw denied(`This site was not given account ${other}.`);
  const part = narrowWallet(wallet, accounts);
  const plan = rule.plan?.(request as never);
  if (plan) checkOwners(plan, part);
  return part;
}
