// Stores the rates and penalties of all validators, so that stake can be valued without telling the node whose it is.
import { createClient } from '@connectrpc/connect';
import { fetchValidator, fetchValidators } from '@gloam/node';
import { applyPenalty, EPOCH, logFailure, widthAt } from '@gloam/protocol';
import {
  delegationDenom,
  findValidator,
  isActive,
  type Stake,
  tokenOf,
  unbondingHeight,
} from '@gloam/protocol/portfolio';
import { put, tables } from '@gloam/storage';
import { StakeService } from '@penumbra-zone/protobuf';
import type { Penalty, ValidatorInfo } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { callOptions, type Group } from './context.ts';
import { createRetryQueue, inParallel } from './retry-queue.ts';
import { type ScanState, stage } from './scan-state.ts';

const PROBE_AMOUNT = 10n ** 18n;

/**
 * Returns a function to call at the tip, with every denomination on the chain. It fetches what may have changed, in the
 * background. Rates and states move only when an epoch ends, and jailing an active validator ends one.
 */
export async function followStake(
  group: Group,
  states: ScanState[],
  commit: () => Promise<void>,
): Promise<(denominations: ReadonlySet<string>) => void> {
  const { stakeCache } = group;
  const retries = createRetryQueue(group, logFailure('Could not refresh the staking rates'));
  const node = group.node.at('read');
  const stored = await Promise.all(group.wallets.map(({ database }) => database.get(tables.stake)));
  const epochNow = (): number => Math.floor(states[0]!.tree.next / widthAt(EPOCH));
  let known: Stake | undefined = stored.find(Boolean);
  let refreshedFor: string = '';
  let sortedDenoms: string[] = [];

  /** Each request is made once an epoch, however often the session restarts. */
  function cached<T>(key: string, request: () => Promise<T>): Promise<T> {
    const existing = stakeCache.get(key) as Promise<T> | undefined;
    if (existing) return existing;
    const response = request();
    stakeCache.set(key, response);
    // The caller gets the error. This only keeps a failure out of the cache.
    response.catch(() => stakeCache.delete(key));
    return response;
  }
  const epochAt = (height: bigint) =>
    cached(
      `epoch ${height}`,
      async () => (await node.sct.epochByHeight({ height }, callOptions(group))).epoch?.index ?? 0n,
    );

  function penaltyOver(
    { validator }: ValidatorInfo,
    startEpochIndex: bigint,
    endEpochIndex: bigint,
  ): Promise<Penalty | undefined> {
    const identityKey = validator!.identityKey!;
    return cached(`penalty ${delegationDenom(identityKey)} ${startEpochIndex} ${endEpochIndex}`, async () => {
      const client = createClient(StakeService, node.at('history').transport);
      const { penalty } = await client.validatorPenalty(
        { identityKey, startEpochIndex, endEpochIndex },
        callOptions(group),
      );
      return penalty?.inner.length === 32 && applyPenalty(penalty, PROBE_AMOUNT) < PROBE_AMOUNT ? penalty : undefined;
    });
  }

  /** A validator or a penalty that has not been fetched again yet keeps its last value. */
  function store(validators: ValidatorInfo[], penalties: Stake['penalties']): Promise<void> {
    const unlisted =
      known?.validators.filter(({ validator }) => !findValidator(validators, validator!.identityKey!)) ?? [];
    known = {
      height: BigInt(group.wallets[0]!.reporter.facts.tip ?? states[0]!.height),
      validators: [...validators, ...unlisted],
      penalties: new Map([...(known?.penalties ?? []), ...penalties]),
    };
    for (const state of states) stage(state, put(tables.stake, known));
    return commit();
  }

  async function refresh(): Promise<boolean> {
    const epoch = epochNow();
    const bases = sortedDenoms;
    const height = BigInt(states[0]!.height);
    if (!stakeCache.has(`list ${epoch}`)) stakeCache.clear();
    const listed = await cached(`list ${epoch}`, () => fetchValidators(node, callOptions(group)));
    await store(listed, new Map());

    const delay = (await group.wallets[0]!.database.get(tables.appParameters))?.stakeParams?.unbondingDelay ?? 0n;
    const others = new Set<ValidatorInfo>();
    const penalties = new Map<string, Penalty>();
    await inParallel(bases, async base => {
      const token = tokenOf(base);
      if (!token || !('validator' in token)) return;
      const request = () => fetchValidator(node.at('history'), token.validator, callOptions(group));
      const info = findValidator(listed, token.validator) ?? (await cached(delegationDenom(token.validator), request));
      if (info && !listed.includes(info)) others.add(info);
      if (token.kind !== 'unbonding' || !info) return;
      // Only a validator that is not active can have been slashed lately, and most never were.
      if (isActive(info)) return;
      const lifetimePenalty = await penaltyOver(info, 0n, BigInt(epoch));
      if (!lifetimePenalty) return;
      const end = unbondingHeight(info.status?.bondingState, token.startHeight, delay);
      const last = end === undefined || end > height ? BigInt(epoch) : await epochAt(end);
      const penalty = await penaltyOver(info, await epochAt(token.startHeight), last);
      if (penalty) penalties.set(base, penalty);
    });
    if (others.size + penalties.size > 0) await store([...listed, ...others], penalties);
    refreshedFor = `${epoch} ${bases.length}`;
    return true;
  }

  return denominations => {
    if (sortedDenoms.length !== denominations.size) sortedDenoms = [...denominations].sort();
    if (refreshedFor !== `${epochNow()} ${sortedDenoms.length}`) retries.add('stake', refresh);
    retries.retry();
  };
}
