import { displayName } from '@gloam/protocol';
import { GovernanceService } from '@penumbra-zone/protobuf';
import type { ProposalListResponse } from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { Landmark } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, type RouteObject } from 'react-router-dom';
import { Item } from '../components/list.tsx';
import { Page } from '../components/page.tsx';
import { Empty, Loaded } from '../components/states.tsx';
import { useRead } from '../data/read.ts';
import { useTimeUntil } from '../data/time.ts';
import { serviceClient } from '../services.ts';
import { Proposal } from './proposal.tsx';
import { StateBadge, takesVotes } from './state.tsx';

const readProposals = async (signal: AbortSignal): Promise<ProposalListResponse[]> =>
  (await Array.fromAsync(serviceClient(GovernanceService).proposalList({ inactive: true }, { signal }))).sort((a, b) =>
    Number((b.proposal?.id ?? 0n) - (a.proposal?.id ?? 0n)),
  );

function Governance(): ReactNode {
  const timeUntil = useTimeUntil();
  const propose = (
    <Link className="button quiet" to="/tools/propose">
      Propose
    </Link>
  );
  return (
    <Page title="Governance" tools={propose}>
      <Loaded query={useRead(['proposals'], readProposals)}>
        {proposals =>
          proposals.length === 0 ? (
            <Empty icon={Landmark} title="No proposals yet" />
          ) : (
            <ul className="card list">
              {proposals.map(({ proposal, state, endBlockHeight }) => (
                <Item
                  key={proposal?.id}
                  to={`/governance/${proposal?.id}`}
                  title={displayName(proposal?.title ?? '')}
                  detail={`Proposal ${proposal?.id}${takesVotes(state) ? `, ends in ${timeUntil(endBlockHeight)}` : ''}`}
                  value={<StateBadge state={state} />}
                />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Page>
  );
}

export const routes: RouteObject[] = [
  { path: '/governance', Component: Governance },
  { path: '/governance/:id', Component: Proposal },
];
