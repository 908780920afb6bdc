// How each kind of signer outside Gloam is asked for its signatures, and how its answers are read.
import { addressAt } from '@gloam/crypto-wasm';
import type { MetadataLookup } from '@gloam/protocol';
import {
  authorizationOf,
  denominationsIn,
  formatRequest,
  LEDGER,
  NOTHING_GATHERED,
  parseReply,
  randomizersOf,
  roundOf,
  type Share,
  signaturesFrom,
  takeAnswer,
} from '@gloam/protocol/signing';
import type { OpenWallet } from '@gloam/services';
import type { AtStage, SignerKind } from '@gloam/storage';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';
import type { AuthorizationData } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';

/** What the user must do next. Bytes are in hex. */
export type SigningStep =
  | { signer: 'ledger'; plan: string; denominations: string[]; address: string }
  | { signer: 'offline'; request: string }
  | ({ signer: 'threshold'; needed: number; hasTournamentVote: boolean } & ReturnType<typeof roundOf>);

/** A transaction that the user has approved, and that waits for its signatures. */
export interface Unsigned {
  walletId: string;
  wallet: OpenWallet;
  record: AtStage<'signing'>;
  effectHash: Uint8Array;
  metadataOf: MetadataLookup;
}

export interface OutsideSigner {
  nextStep(unsigned: Unsigned): SigningStep | Promise<SigningStep>;
  /** Returns the signatures, or else what has been gathered so far, if more answers are needed. */
  readAnswer(
    unsigned: Unsigned,
    message: string,
  ): Promise<{ authorization: AuthorizationData } | Pick<AtStage<'signing'>, 'gathering'>>;
}

/** A Ledger's signatures come in the same form as an offline signer's. */
const readReply: OutsideSigner['readAnswer'] = (_, message) => Promise.resolve({ authorization: parseReply(message) });

const ledger: OutsideSigner = {
  nextStep: ({ wallet, record: { plan }, metadataOf }) => ({
    signer: 'ledger',
    plan: bytesToHex(plan.toBinary()),
    denominations: denominationsIn(plan, metadataOf)
      .filter(each => utf8ToBytes(each).length <= LEDGER.denominationBytes)
      .slice(0, LEDGER.denominations),
    address: bytesToHex(addressAt(wallet.viewingKey, { account: 0 }).inner),
  }),
  readAnswer: readReply,
};

const offline: OutsideSigner = {
  nextStep: ({ record: { plan }, effectHash, metadataOf }) => ({
    signer: 'offline',
    request: formatRequest({ plan, denominations: denominationsIn(plan, metadataOf), effectHash }),
  }),
  readAnswer: readReply,
};

function thresholdSigner(shareOf: (walletId: string) => Promise<Share>): OutsideSigner {
  /** Cached by wallet. The share is a secret, so it is not decrypted again for each step that a screen shows. */
  const thresholds = new Map<string, number>();
  return {
    async nextStep({ walletId, record: { plan, gathering = NOTHING_GATHERED } }) {
      const threshold = thresholds.get(walletId) ?? (await shareOf(walletId)).threshold;
      thresholds.set(walletId, threshold);
      return {
        signer: 'threshold',
        needed: threshold - 1,
        hasTournamentVote: plan.actions.some(({ action }) => action.case === 'actionLiquidityTournamentVote'),
        ...roundOf(plan, gathering),
      };
    },

    async readAnswer({ walletId, record, effectHash }, message) {
      const share = await shareOf(walletId);
      const randomizers = randomizersOf(record.plan);
      const signable = { effectHash, randomizers: randomizers.flat() };
      const gathering = takeAnswer(share, signable, record.gathering ?? NOTHING_GATHERED, message);
      const signatures = signaturesFrom(share, signable, gathering);
      if (!signatures) return { gathering };
      const byKind = randomizers.map(({ length }) => signatures.splice(0, length));
      return { authorization: authorizationOf(effectHash, byKind) };
    },
  };
}

export const createOutsideSigners = (
  shareOf: (walletId: string) => Promise<Share>,
): Record<SignerKind, OutsideSigner> => ({
  ledger,
  offline,
  threshold: thresholdSigner(shareOf),
  // A transaction can still be waiting when its wallet is given another signer, such as its phrase.
  phrase: offline,
  'view-only': offline,
});
