import type { ProposalState } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import type { ReactNode } from 'react';
import { Badge } from '../components/notice.tsx';

const LOOKS = {
  voting: { tone: undefined, label: 'Voting' },
  withdrawn: { tone: 'warn', label: 'Withdrawn' },
  passed: { tone: 'good', label: 'Passed' },
  failed: { tone: 'bad', label: 'Failed' },
  slashed: { tone: 'bad', label: 'Slashed' },
} as const;

/** A withdrawn proposal cannot pass, but votes can still slash its deposit. */
export const takesVotes = (state?: ProposalState): boolean =>
  state?.state.case === 'voting' || state?.state.case === 'withdrawn';

export function StateBadge({ state }: { state?: ProposalState }): ReactNode {
  const { case: stage, value } = state?.state ?? { case: undefined };
  const look = stage === 'finished' || stage === 'claimed' ? value.outcome?.outcome.case : stage;
  return look && <Badge tone={LOOKS[look].tone}>{LOOKS[look].label}</Badge>;
}
