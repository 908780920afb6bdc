import { transparentAddress } from '@gloam/crypto-wasm';
import type { Height } from '@penumbra-zone/protobuf/ibc/core/client/v1/client_pb';
import { type IbcRelay, Ics20Withdrawal } from '@penumbra-zone/protobuf/penumbra/core/component/ibc/v1/ibc_pb';
import { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { canonicalAddress } from '../../address.ts';
import { GloamError } from '../../errors.ts';
import { checkCounterpartyAddress } from '../../registry/counterparty-address.ts';
import { CHANNEL_ID } from '../../registry/registry.ts';
import type { TransferChannel } from '../chain.ts';
import { failedPrecondition, readAmount, readOwnAddress, refuse } from '../read.ts';
import { StalePlan } from '../stale.ts';
import type { PlanContext } from '../state.ts';
import { type Flow, negateFlow, tokenFlow } from './flows.ts';
import { type Drafter, ephemeralAddress, type Rules } from './rules.ts';
import { quoted, show } from './words.ts';

/**
 * In nanoseconds. The chain accepts only timeouts in whole minutes, since a finer time would fingerprint a user's
 * clock.
 */
const MINUTE = 60_000_000_000n;

/** Other wallets round the timeout to this, so a finer time would identify a withdrawal as Gloam's. */
const ROUNDING = 10n * MINUTE;
const DEFAULT_WAIT = 2n * 24n * 60n * MINUTE;
/**
 * The chain also requires a timeout height, and checks it only against its IBC client's latest height, which can be
 * days old. A near height may have passed before the packet is sent, so the default is one that no chain reaches.
 */
const NEVER_BLOCKS = 10n ** 12n;

async function findOpenChannel(id: string, { chain, appParameters }: PlanContext): Promise<TransferChannel> {
  if (!CHANNEL_ID.test(id)) throw refuse('The channel must be given as "channel-" and its number.');
  if (appParameters.ibcParams?.outboundIcs20TransfersEnabled === false) {
    throw failedPrecondition('Withdrawals to other chains are switched off on this chain.');
  }
  const channel = await chain.channel(id);
  if (!channel) throw new GloamError('not_found', `The chain has no ${id}.`);
  const name = `${id}, to ${quoted(channel.chainId)},`;
  if (!channel.isOpen)
    throw failedPrecondition(`The channel ${name} is closed, so nothing can be withdrawn through it.`);
  if (channel.clientStatus !== 'Active') {
    const status = { Expired: 'has expired', Frozen: 'is frozen' }[channel.clientStatus] ?? 'is not active';
    throw failedPrecondition(`The client of ${name} ${status}, so nothing can be withdrawn through it.`);
  }
  return channel;
}

export const draftWithdrawals: Drafter = (request, context) =>
  Promise.all(
    request.ics20Withdrawals.map(async given => {
      const value = new Ics20Withdrawal({ ...given, destinationChainAddress: given.destinationChainAddress.trim() });
      value.returnAddress = given.returnAddress
        ? canonicalAddress(given.returnAddress)
        : ephemeralAddress(request, context);
      readOwnAddress(context.key, value.returnAddress, 'return address');
      // The chain ignores the flag unless the address is the transparent one.
      if (given.useTransparentAddress) value.returnAddress = transparentAddress(context.key).address;

      if (!value.timeoutHeight) {
        value.timeoutHeight = (await findOpenChannel(given.sourceChannel, context)).latestHeight.clone();
        value.timeoutHeight.revisionHeight += NEVER_BLOCKS;
      }
      const step = given.timeoutTime ? MINUTE : ROUNDING;
      value.timeoutTime ||= BigInt((await context.chain.tip()).time) * 1_000_000n + DEFAULT_WAIT;
      value.timeoutTime = ((value.timeoutTime + step - 1n) / step) * step;
      return new ActionPlan({ action: { case: 'ics20Withdrawal', value } });
    }),
  );

export const draftRelays: Drafter = ({ ibcRelayActions }) =>
  ibcRelayActions.map(value => new ActionPlan({ action: { case: 'ibcRelayAction', value } }));

function withdrawnFlow({ amount, denom }: Ics20Withdrawal): Flow {
  if (!denom?.denom) throw refuse('The asset to withdraw is missing.');
  return tokenFlow(readAmount(amount), denom.denom);
}

const isAfter = (a: Height, b: Height): boolean =>
  a.revisionNumber === b.revisionNumber ? a.revisionHeight > b.revisionHeight : a.revisionNumber > b.revisionNumber;

export const withdrawal: Rules<Ics20Withdrawal> = {
  flows: action => [negateFlow(withdrawnFlow(action))],
  async explain(action, context) {
    const { destinationChainAddress: destination, sourceChannel, timeoutHeight, timeoutTime, ics20Memo } = action;
    const value = withdrawnFlow(action);
    if (value.amount === 0n) throw refuse('The amount to withdraw is zero.');
    if (!/^[!-~]{1,512}$/.test(destination)) {
      throw refuse('The address on the other chain is missing, or has characters that no address has.');
    }
    const listed = context.channels.find(({ id }) => id === sourceChannel);
    if (listed) checkCounterpartyAddress(destination, listed, context.channels);
    const { account } = readOwnAddress(context.key, action.returnAddress, 'return address');
    if (!timeoutHeight || timeoutTime === 0n || timeoutTime % MINUTE !== 0n) {
      throw refuse('A withdrawal must time out at some height, and at some whole minute.');
    }
    const channel = await findOpenChannel(sourceChannel, context);
    if (!isAfter(timeoutHeight, channel.latestHeight)) {
      throw new StalePlan(
        `The other chain has already passed block ${timeoutHeight.revisionHeight}, at which this times out.`,
      );
    }
    const deadline = new Date(Number(timeoutTime / 1_000_000n)).toISOString().slice(0, 16).replace('T', ' ');
    if (timeoutTime <= BigInt((await context.chain.tip()).time) * 1_000_000n) {
      throw new StalePlan(`This withdrawal times out at ${deadline} UTC, which has already passed.`);
    }
    const chain = listed?.chainId === channel.chainId ? listed.name : quoted(channel.chainId);
    return (
      `Withdraw ${show(value, context)} to ${quoted(destination)} on ${chain}, through ${sourceChannel}` +
      `${ics20Memo && `, with the memo ${quoted(ics20Memo)}, which can send it further`}. It returns to account ${account} ` +
      `if it has not arrived by ${deadline} UTC.`
    );
  },
  reveals: ({ returnAddress, ics20Memo }, { key }) => {
    const isOneTime = readOwnAddress(key, returnAddress, 'return address').randomizer.length > 0;
    const kind = isOneTime ? 'a one-time return address' : 'a lasting return address that links your withdrawals';
    return `The withdrawal's asset, amount and destination${ics20Memo && ', its memo'} and ${kind}`;
  },
};

const RELAYED = /^\/ibc\.core\.(?:client|connection|channel)\.v1\.Msg([A-Za-z]{1,40})$/;

export const relay: Rules<IbcRelay> = {
  flows: () => [],
  explain({ rawAction }) {
    const kind = RELAYED.exec(rawAction?.typeUrl ?? '')?.[1];
    if (!kind) throw new GloamError('unimplemented', 'The message to relay is not one of IBC that this wallet knows.');
    return `Pay the fee to relay a public IBC message of the kind ${kind}, which takes nothing else from this wallet.`;
  },
  reveals: () => 'The whole IBC message',
};
