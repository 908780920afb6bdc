// The denominations of the tokens that a transaction's actions mint. A node knows none for positions and auctions.
import { auctionIdOf, positionDenom, positionIdOf } from '@gloam/protocol';
import { bech32mAuctionId } from '@penumbra-zone/bech32m/pauctid';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import { MsgRecvPacket } from '@penumbra-zone/protobuf/ibc/core/channel/v1/tx_pb';
import type { Action, Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';

type Id = { inner: Uint8Array };

const auctionToken = (sequence: bigint, id: Id) => `auctionnft_${sequence}_${bech32mAuctionId(id)}`;

/** ICS-20 prefixes an incoming asset with this chain's port and channel. One that returns here mints no new name. */
function deposited(message: Uint8Array): string[] {
  const { sourcePort, sourceChannel, destinationPort, destinationChannel, data } =
    MsgRecvPacket.fromBinary(message).packet!;
  const { denom } = JSON.parse(new TextDecoder().decode(data)) as { denom: string };
  return denom.startsWith(`${sourcePort}/${sourceChannel}/`)
    ? []
    : [`${destinationPort}/${destinationChannel}/${denom}`];
}

function denomsOf({ action }: Action): string[] {
  switch (action.case) {
    case 'positionOpen':
      return [positionDenom('opened', positionIdOf(action.value.position!))];
    case 'positionClose':
      return [positionDenom('closed', action.value.positionId!)];
    case 'positionWithdraw':
      return [positionDenom(`withdrawn_${action.value.sequence}`, action.value.positionId!)];
    case 'actionDutchAuctionSchedule':
      return [auctionToken(0n, auctionIdOf(action.value.description!))];
    case 'actionDutchAuctionEnd':
      return [auctionToken(1n, action.value.auctionId!)];
    case 'actionDutchAuctionWithdraw':
      return [auctionToken(action.value.seq, action.value.auctionId!)];
    case 'ibcRelayAction':
      return action.value.rawAction?.typeUrl === `/${MsgRecvPacket.typeName}`
        ? deposited(action.value.rawAction.value)
        : [];
    case 'validatorDefinition':
      return [`udelegation_${bech32mIdentityKey(action.value.validator!.identityKey!)}`];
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
