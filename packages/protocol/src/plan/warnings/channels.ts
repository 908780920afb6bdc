// Warns of risky IBC channels. Anyone can open a channel and give its chain any name, and Penumbra's state does not
// show that the counterparty's client has expired.
import type { Ics20Withdrawal } from '@penumbra-zone/protobuf/penumbra/core/component/ibc/v1/ibc_pb';
import { channelOfDenom } from '../../registry/channels.ts';
import { tokenFlow } from '../actions/flows.ts';
import { nameOf, quoted } from '../actions/words.ts';
import type { PlanContext } from '../state.ts';
import type { WarningContext, Warning } from './context.ts';

async function channelProblem(id: string, { channels, chain }: PlanContext): Promise<string | undefined> {
  const listed = channels.find(channel => channel.id === id);
  const chainId = (await chain.channel(id))?.chainId ?? '';
  if (!listed) {
    return `Gloam does not know ${id}. Its chain calls itself ${quoted(chainId)}, as anyone's could, and may keep the money.`;
  }
  if (!listed.isActive)
    return `${id}, to ${listed.name}, has expired. The money would not arrive, and may never come back.`;
  if (listed.chainId === chainId) return undefined;
  return `${id} should lead to ${listed.name}, but the node says that it leads to ${quoted(chainId)}.`;
}

function originMismatch({ denom, sourceChannel }: Ics20Withdrawal, context: PlanContext): string | undefined {
  const origin = channelOfDenom(denom?.denom ?? '');
  if (!origin || origin === sourceChannel) return undefined;
  const name = nameOf(tokenFlow(0n, denom!.denom), context);
  return `This ${name} came through ${origin}. Through ${sourceChannel} it arrives as a different token, which few accept.`;
}

export async function channelWarnings({ plan, context }: WarningContext): Promise<Warning[]> {
  const withdrawals = plan.actions.flatMap(({ action }) => (action.case === 'ics20Withdrawal' ? action.value : []));
  const problems = await Promise.all(withdrawals.map(({ sourceChannel }) => channelProblem(sourceChannel, context)));
  const mismatches = withdrawals.map(withdrawal => originMismatch(withdrawal, context));
  return [...problems, ...mismatches].flatMap(text => (text ? { kind: 'channel', text } : []));
}
