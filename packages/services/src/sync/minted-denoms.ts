// The denominations of the tokens that a transaction's actions mint. A node knows none for positions and auctions.
import { assetIdBytes } from '@gloam/crypto-wasm/asset-id';
import { fromAmount } from '@gloam/protocol/amount';
import { auctionIdOf } from '@gloam/protocol/auction-id';
import { numberToBytesLE } from '@noble/curves/utils.js';
import { blake2b } from '@noble/hashes/blake2.js';
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { bech32mAuctionId } from '@penumbra-zone/bech32m/pauctid';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import { bech32mPositionId } from '@penumbra-zone/bech32m/plpid';
import type { Position } from '@penumbra-zone/protobuf/penumbra/core/component/dex/v1/dex_pb';
import type { Action, Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';

type Id = { inner: Uint8Array };

/** As `penumbra-sdk-dex` has it (lp/position.rs). */
function positionIdOf({ nonce, phi }: Position): Id {
  const { pair, component } = phi!;
  const preimage = concatBytes(
    nonce,
    ...[pair!.asset1, pair!.asset2].map(assetIdBytes),
    numberToBytesLE(component!.fee, 4),
    ...[component!.p, component!.q].map(amount => numberToBytesLE(fromAmount(amount), 16)),
  );
  return { inner: blake2b(preimage, { personalization: utf8ToBytes('penumbra_lp_id\0\0') }).slice(0, 32) };
}

const positionToken = (state: string, id: Id) => `lpnft_${state}_${bech32mPositionId(id)}`;
const auctionToken = (sequence: bigint, id: Id) => `auctionnft_${sequence}_${bech32mAuctionId(id)}`;

function denomsOf({ action }: Action): string[] {
  switch (action.case) {
    case 'positionOpen':
      return [positionToken('opened', positionIdOf(action.value.position!))];
    case 'positionClose':
      return [positionToken('closed', action.value.positionId!)];
    case 'positionWithdraw':
      return [positionToken(`withdrawn_${action.value.sequence}`, action.value.positionId!)];
    case 'actionDutchAuctionSchedule':
      return [auctionToken(0n, auctionIdOf(action.value.description!))];
    case 'actionDutchAuctionEnd':
      return [auctionToken(1n, action.value.auctionId!)];
    case 'actionDutchAuctionWithdraw':
      return [auctionToken(action.value.seq, action.value.auctionId!)];
    case 'delegate':
      return [`udelegation_${bech32mIdentityKey(action.value.validatorIdentity!)}`];
    case 'undelegate': {
      const { fromEpoch, validatorIdentity } = action.value;
      return [`uunbonding_start_at_${fromEpoch!.startHeight}_${bech32mIdentityKey(validatorIdentity!)}`];
    }
    case 'delegatorVote':
      return [`uvoted_on_${action.value.body!.proposal}`];
    case 'proposalSubmit':
      return [`proposal_${action.value.proposal!.id}_deposit`];
    case 'proposalWithdraw':
      return [`proposal_${action.value.proposal}_unbonding_deposit`];
    case 'proposalDepositClaim':
      return ['passed', 'failed', 'slashed'].map(outcome => `proposal_${action.value.proposal}_${outcome}`);
    default:
      return [];
  }
}

export const denomsMintedBy = ({ body }: Transaction): string[] =>
  (body?.actions ?? []).flatMap(action => {
    try {
      return denomsOf(action);
    } catch {
      // The chain accepts no action with a part missing, so one that a node made up mints nothing.
      return [];
    }
  });
