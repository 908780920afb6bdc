import { fromAmount, toAmount, unbondedAmount } from '@gloam/protocol';
import {
  AppService,
  CompactBlockService,
  GovernanceService,
  ShieldedPoolService,
  StakeService,
  TendermintProxyService,
} from '@penumbra-zone/protobuf';
import { createClient, createRouterTransport } from '@connectrpc/connect';
import { beforeAll, describe, expect, it } from 'vitest';
import { haveVectors, recordedReplies } from '../../../../test-support/vectors.ts';
import { TEST_VALIDATOR } from '../accounts.ts';
import { appParameters } from '../governance/chain-parameters.ts';
import { defaultGenesis } from '../genesis.ts';
import { governanceService } from '../governance/rpc.ts';
import { tagsOf } from '../rpc/tags.ts';
import { metadataOf } from '../state/slots.ts';
import { collect } from '../test-support/clients.ts';
import { createTestChain } from '../test-support/test-chain.ts';
import { stakeService } from './rpc.ts';
import { validatorSlots } from './slots.ts';
import { delegationDenom, identityOf } from './validators.ts';

const replies = (service, name) =>
  recordedReplies(service, service.methods[name].name).map(bytes => service.methods[name].O.fromBinary(bytes));

const hex = message => Buffer.from(message.toBinary()).toString('hex');
const isReplayed = action => /^((un)?delegat|validator|proposal|communityPoolDeposit)/.test(action.case);
const isMinted = ({ source }) => ['fundingStreamReward', 'communityPoolOutput'].includes(source?.source.case);

const GENESIS_STAKE = 500_000_000_000n;

/** The recorded chain began as the default genesis does, but for these. */
function recordedGenesis(validator) {
  const { chainId, distributionsParams } = replies(AppService, 'appParameters')[0].appParameters;
  const denom = delegationDenom(identityOf(validator.identityKey));
  const allocations = [{ address: TEST_VALIDATOR.address, denom, amount: GENESIS_STAKE }];
  const genesis = defaultGenesis({ chainId, epochDuration: 100, allocations });
  genesis.stakeContent.validators = [validator.toJson()];
  genesis.distributionsContent.distributionsParams = distributionsParams.toJson();
  genesis.governanceContent.governanceParams.proposalVotingBlocks = '200';
  return genesis;
}

function tournamentVote(state, { body: { value } }) {
  const { pool, rate } = validatorSlots(metadataOf(value.assetId.inner).read(state).base.replace('udelegation_', ''));
  return { pool, power: unbondedAmount(rate.read(state), fromAmount(value.amount)) };
}

/** The devnet has no tournament. The one that had votes added a fifth of 0.1 UM a block to its voters' pools. */
function payTournament(testChain, votes) {
  const total = votes.reduce((sum, { power }) => sum + power, 0n);
  testChain.write(state => {
    for (const { pool, power } of votes) {
      pool.write(state, toAmount(fromAmount(pool.read(state)) + (testChain.height() * 20_000n * power) / total));
    }
  });
}

describe.skipIf(!haveVectors)("replaying the recorded chain's staking and governance", () => {
  let testChain, blocks, validators, stake, governance;

  beforeAll(() => {
    validators = replies(StakeService, 'getValidatorInfo').map(({ validatorInfo }) => validatorInfo);
    const { validator } = validators.find(({ validator }) => validator.name === 'First validator');
    const sent = new Map(replies(AppService, 'transactionsByHeight').map(r => [r.blockHeight, r.transactions]));
    const votes = [];
    testChain = createTestChain(recordedGenesis(validator));
    blocks = replies(CompactBlockService, 'compactBlock')
      .map(({ compactBlock }) => compactBlock)
      .sort((a, b) => Number(a.height - b.height))
      .slice(1)
      .map(recorded => {
        const transactions = sent.get(recorded.height);
        const actions = transactions.flatMap(({ body }) => body.actions).map(({ action }) => action);
        for (const { value } of actions.filter(action => action.case === 'actionLiquidityTournamentVote')) {
          votes.push(tournamentVote(testChain.state, value));
        }
        const offered = actions.filter(isReplayed).map(action => testChain.transactionOf(action));
        const run = testChain.block(offered, Math.max(0, recorded.statePayloads.findIndex(isMinted)));
        if (recorded.statePayloads.some(({ source }) => source?.source.case === 'lqt')) payTournament(testChain, votes);
        return { recorded, transactions, offered, ...run };
      });
    const transport = createRouterTransport(router =>
      router
        .service(
          StakeService,
          stakeService(testChain.state, info => info),
        )
        .service(GovernanceService, governanceService(testChain.state)),
    );
    [stake, governance] = [StakeService, GovernanceService].map(service => createClient(service, transport));
  }, 300_000);

  it('accepts every action, and so had each rate, penalty and outcome that one states', () => {
    const kinds = transactions => transactions.map(({ body }) => body.actions[0].action.case);
    const offered = kinds(blocks.flatMap(({ offered }) => offered));
    expect(new Set(offered).size).toBe(10);
    expect(kinds(blocks.flatMap(({ delivered }) => delivered.map(({ transaction }) => transaction)))).toEqual(offered);
  });

  it('ends the same epochs, and announces the same proposals and prices', () => {
    const news = ({ height, epochIndex, proposalStarted, appParametersUpdated, gasPrices, altGasPrices }, endsEpoch) =>
      [
        height,
        epochIndex,
        endsEpoch,
        proposalStarted,
        appParametersUpdated,
        gasPrices && hex(gasPrices),
        altGasPrices.map(hex),
      ].join();
    expect(blocks.map(({ compact, endsEpoch }) => news(compact, endsEpoch))).toEqual(
      blocks.map(({ recorded }) => news(recorded, recorded.epochRoot !== undefined)),
    );
    expect(appParameters(testChain.state).toJson()).toEqual(
      replies(AppService, 'appParameters')[0].appParameters.toJson(),
    );
  });

  it('mints the same notes for commissions and for a grant', () => {
    const recorded = blocks.flatMap(({ recorded }) => recorded.statePayloads.filter(isMinted));
    expect(recorded.length).toBeGreaterThan(40);
    expect(blocks.flatMap(({ compact }) => compact.statePayloads).map(hex)).toEqual(recorded.map(hex));
  });

  it("builds the grant's transaction byte for byte", () => {
    const paying = blocks.filter(({ payments }) => payments.length > 0);
    expect(paying).toHaveLength(1);
    expect(paying[0].payments.map(({ transaction }) => hex(transaction.message))).toEqual(
      paying[0].transactions.map(hex),
    );
  });

  it('leaves both validators, the jailed one too, with the same rates, power, standing and uptime', async () => {
    const uptimes = [];
    for (const recorded of validators) {
      const { identityKey } = recorded.validator;
      const { validatorInfo } = await stake.getValidatorInfo({ identityKey });
      expect(validatorInfo.toJson()).toEqual(recorded.toJson());
      uptimes.push(hex(await stake.validatorUptime({ identityKey })));
    }
    expect(uptimes.sort()).toEqual(replies(StakeService, 'validatorUptime').map(hex).sort());
  });

  it.each([
    'proposalInfo',
    'proposalData',
    'validatorVotes',
    'allTalliedDelegatorVotesForProposal',
    'proposalRateData',
  ])('answers %s alike for the three proposals', async method => {
    const answers = [];
    for (const proposalId of [0n, 1n, 2n]) {
      const reply = governance[method]({ proposalId });
      answers.push(...(Symbol.asyncIterator in reply ? await collect(reply) : [await reply]));
    }
    expect(answers.map(hex).sort()).toEqual(replies(GovernanceService, method).map(hex).sort());
  });

  it("gives each action's events the tags that the chain gave them", () => {
    const text = ({ key, value }) => `${Buffer.from(key)}=${Buffer.from(value)}`;
    const recorded = new Map(
      replies(TendermintProxyService, 'getTx').map(({ height, txResult }) => [height, txResult?.tags.map(text)]),
    );
    for (const { compact, delivered } of blocks.filter(({ delivered }) => delivered.length > 0)) {
      // The first event is the fee, which the replay sets for itself.
      const tags = delivered.flatMap(({ events }) => events.slice(1).flatMap(tagsOf)).map(text);
      expect(recorded.get(compact.height)).toEqual(expect.arrayContaining(tags));
    }
  });

  it('knows the same delegation, unbonding, proposal and voting tokens', () => {
    const tokens = replies(ShieldedPoolService, 'assetMetadataById')
      .map(({ denomMetadata }) => denomMetadata)
      .filter(metadata => /^(udelegation|uunbonding|proposal|uvoted_on)_/.test(metadata?.base));
    expect(tokens.length).toBeGreaterThan(8);
    for (const token of tokens)
      expect(metadataOf(token.penumbraAssetId.inner).read(testChain.state).toJson()).toEqual(token.toJson());
  });
});
