import { createNodeClient } from '@gloam/node';
import { stakeBehind } from '@gloam/protocol/portfolio';
import { endEpoch } from '@gloam/protocol';
import { tables } from '@gloam/storage';
import { expect, it, onTestFinished, vi } from 'vitest';
import { startNodeGateway } from '../../../test-support/node-gateway.ts';
import { haveVectors, recordedWallets, startReplay } from '../../../test-support/vectors.ts';
import { DEFAULT_TIMING } from './context.ts';
import { loadScanState } from './scan-state.ts';
import { followStake } from './stake.ts';
import { createWallet } from './test-support/wallet.ts';

const TIP = 2191;

it.skipIf(!haveVectors)(
  'asks once an epoch about every validator, and finds the penalty of stake that was slashed while unbonding',
  async () => {
    const replay = await startReplay();
    const gateway = await startNodeGateway(replay.url);
    onTestFinished(() => {
      gateway.stop();
      return replay.stop();
    });
    const { database, ...wallet } = await createWallet(`${'abandon '.repeat(11)}about`, 'gloam-recorded-1');
    wallet.sync(replay.url);
    await wallet.reach(TIP);
    await wallet.stop();

    const state = await loadScanState(database);
    const wallets = [{ database, reporter: { facts: { tip: TIP } } }];
    const { signal } = new AbortController();
    const group = {
      node: createNodeClient(gateway.url),
      timing: DEFAULT_TIMING,
      stakeCache: new Map(),
      wallets,
      signal,
    };
    const update = await followStake(group, [state], () => database.commit([...state.staged.values()]));
    async function askedAfter(denominations) {
      gateway.log.length = 0;
      for (let count; count !== gateway.log.length; await new Promise(resolve => setTimeout(resolve, 400))) {
        count = gateway.log.length;
        update(new Set(denominations));
      }
      return gateway.log.map(({ name }) => name);
    }
    const held = recordedWallets().flatMap(({ balances }) => balances.map(({ denom }) => denom));
    const [active, jailed] = held.filter(denom => denom.startsWith('udelegation_')).sort();
    const unbonding = [0, 2030].map(start => jailed.replace('udelegation', `uunbonding_start_at_${start}`));

    expect(await askedAfter([active])).toEqual(['ValidatorInfo']);
    expect(await askedAfter([active, jailed])).toEqual(['GetValidatorInfo']);
    expect(await askedAfter([active, jailed])).toEqual([]);
    expect(await askedAfter([active, jailed, ...unbonding])).toContain('ValidatorPenalty');
    const stake = await vi.waitUntil(() => database.get(tables.stake).then(stake => stake.penalties.size > 0 && stake));
    expect(unbonding.map(base => stakeBehind(base, 1_000_001n, stake).worth)).toEqual([990_000n, 1_000_001n]);
    endEpoch(state.tree);
    expect(await askedAfter([active, jailed])).toEqual(['ValidatorInfo', 'GetValidatorInfo']);
  },
);
