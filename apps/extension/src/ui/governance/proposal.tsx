import { CHOICES, displayName, displayText, percent } from '@gloam/protocol';
import { GovernanceService, jsonOptions } from '@penumbra-zone/protobuf';
import type {
  ProposalDataResponse,
  Vote_Vote,
} from '@penumbra-zone/protobuf/penumbra/core/component/governance/v1/governance_pb';
import { type ReactNode, useState } from 'react';
import { useParams } from 'react-router-dom';
import { command } from '../commands.ts';
import { Choice, Form } from '../components/form.tsx';
import { NodeLearns, Notice } from '../components/notice.tsx';
import { Page } from '../components/page.tsx';
import { Card } from '../components/screen.tsx';
import { Loaded } from '../components/states.tsx';
import { show } from '../data/assets.ts';
import { useHoldings } from '../data/holdings.ts';
import { useRead } from '../data/read.ts';
import { useSignerLimits } from '../data/signer.ts';
import { useTimeUntil } from '../data/time.ts';
import { AccountField, useLinkedAccount } from '../fields/account.tsx';
import { plural } from '../format.ts';
import { serviceClient, view } from '../services.ts';
import { ActionButton } from '../transact/action-button.tsx';
import { actionOrder, requestOrder } from '../transact/orders.ts';
import { useSubmitShown } from '../transact/use-transact.ts';
import { useUnlocked } from '../wallet-state.ts';
import { describeVote } from './own-votes.ts';
import { StateBadge, takesVotes } from './state.tsx';
import { readTally } from './tally.ts';

function TallyCard({ id, isOpen }: { id: bigint; isOpen: boolean }): ReactNode {
  const query = useRead(['tally', String(id), Number(isOpen)], signal => readTally(id, signal), { live: isOpen });
  const { data: quorum } = useRead(['quorum'], async signal => {
    const { parameters } = await view.appParameters({}, { signal });
    const [part, whole] =
      /^(\d+)\/(\d+)$/.exec(parameters?.governanceParams?.proposalValidQuorum ?? '')?.slice(1) ?? [];
    return part && whole ? `, and ${percent(BigInt(part), BigInt(whole))} must` : '';
  });
  return (
    <Card title="Tally">
      <Loaded query={query}>
        {tally => {
          const cast = tally.yes + tally.no + tally.abstain;
          return (
            <>
              {CHOICES.map(({ key, label }) => (
                <div key={key} className="stack tight">
                  <p className="row spread">
                    <span className="field-label">
                      {label} {percent(tally[key], cast)}
                    </span>{' '}
                    <span className="muted small">{show(tally[key])}</span>
                  </p>
                  <progress aria-label={label} value={Number(tally[key])} max={Number(cast) || 1} />
                </div>
              ))}
              <p className="muted small">
                {percent(cast, tally.power)} of the stake has voted{quorum}.
                {isOpen && " Delegators' votes are added as each epoch ends."}
              </p>
            </>
          );
        }}
      </Loaded>
    </Card>
  );
}

const Ballot = ({ isFolded, children }: { isFolded: boolean; children: ReactNode }): ReactNode =>
  isFolded ? (
    <details>
      <summary>Vote with more</summary>
      <div className="disclosed">{children}</div>
    </details>
  ) : (
    children
  );

function VoteCard({ id, data }: { id: bigint; data: ProposalDataResponse }): ReactNode {
  const { startBlockHeight, endBlockHeight: endHeight, state } = data;
  const { viewOnly } = useUnlocked().wallet;
  const whyNoVote = useSignerLimits().cannot?.vote;
  const timeUntil = useTimeUntil();
  const [account, setAccount] = useLinkedAccount();
  const readOwn = () => command('ownVotes', { account, proposal: String(id), startHeight: String(startBlockHeight) });
  const own = useRead(['own votes', String(id), account], readOwn, { live: true });
  const [vote, setVote] = useState<Vote_Vote | 'none'>('none');
  const { cast = [], notesLeft = 0 } = own.data ?? {};
  const submit = useSubmitShown([id, account, notesLeft].join());
  async function castVote(): Promise<void> {
    if (vote === 'none') throw new Error('Choose yes, no or abstain.');
    const delegatorVotes = [{ proposal: id, vote: { vote } }];
    await submit(`Vote on proposal ${id}`, [requestOrder(account, { delegatorVotes })]);
  }
  const isOpen = takesVotes(state);
  if (!isOpen && cast.length === 0) return null;
  return (
    <Card title={isOpen ? `Voting ends in ${timeUntil(endHeight)}` : 'Your vote'}>
      <AccountField value={account} onChange={setAccount} />
      {cast.map(describeVote).map(text => (
        <Notice key={text} tone="good">
          {text}
        </Notice>
      ))}
      {isOpen && cast.length > 0 && notesLeft > 0 && (
        <p className="muted small">
          {plural(notesLeft, 'more note')} of stake can vote: one for each validator in an epoch.
        </p>
      )}
      {isOpen && whyNoVote && <Notice>{whyNoVote}</Notice>}
      {isOpen && !viewOnly && !whyNoVote && !own.isPending && (cast.length === 0 || notesLeft > 0) && (
        <Ballot isFolded={cast.length > 0}>
          <Form submit="Review" working="Planning…" onSubmit={castVote}>
            <Choice<Vote_Vote | 'none'> label="Your vote" options={CHOICES} value={vote} onChange={setVote} />
            <p className="muted small">
              The stake that you had when the vote began counts, in place of your validator's vote. Your choice, that
              stake and its validator become public.
            </p>
            <NodeLearns>that you mean to vote on this when you press Review</NodeLearns>
          </Form>
        </Ballot>
      )}
    </Card>
  );
}

function Body({ id, data }: { id: bigint; data: ProposalDataResponse }): ReactNode {
  const { proposal, state } = data;
  const deposit = useHoldings().data?.find(({ asset }) =>
    new RegExp(`^proposal_${id}_(unbonding_)?deposit$`).test(asset.base),
  );
  const { title = '', description = '', payload } = proposal ?? {};
  const claim = { case: 'proposalDepositClaim', value: { proposal: id } } as const;
  return (
    <>
      <p className="large field-label whole">{displayName(title)}</p>
      {description && <p className="memo">{displayText(description)}</p>}
      {payload?.case && payload.case !== 'signaling' && (
        <details>
          <summary>What it changes if it passes</summary>
          <p className="memo address">
            {displayText(JSON.stringify({ [payload.case]: payload.value.toJson(jsonOptions) }, undefined, 1))}
          </p>
        </details>
      )}
      <TallyCard id={id} isOpen={takesVotes(state)} />
      <VoteCard id={id} data={data} />
      {deposit && state?.state.case === 'finished' && (
        <ActionButton label="Claim your deposit" title="Claim a deposit" order={actionOrder(deposit.account, claim)} />
      )}
    </>
  );
}

export function Proposal(): ReactNode {
  const id = BigInt(/^\d{1,18}$/.exec(useParams().id ?? '')?.[0] ?? 0);
  const read = (signal: AbortSignal) => serviceClient(GovernanceService).proposalData({ proposalId: id }, { signal });
  const query = useRead(['proposal', String(id)], read, { live: true });
  return (
    <Page title={`Proposal ${id}`} back="/governance" tools={<StateBadge state={query.data?.state} />}>
      <Loaded query={query}>{data => <Body id={id} data={data} />}</Loaded>
    </Page>
  );
}
