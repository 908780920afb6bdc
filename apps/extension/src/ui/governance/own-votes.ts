import { formatValue } from '@gloam/protocol';
import { showVote } from '@gloam/protocol/plan';
import type { OwnVotes } from '@gloam/wallet';
import { Vote } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';

export function describeVote({ vote, power, countedPower }: OwnVotes['cast'][number]): string {
  const choice = showVote(new Vote({ vote })).replace('abstain', 'to abstain');
  const counted = countedPower ? `, of which the chain counts ${formatValue(countedPower)}` : '';
  return `You voted ${choice}, with ${formatValue(power)}${counted}.`;
}
