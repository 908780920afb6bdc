import { metadataOfDenom } from '@gloam/protocol/assets';
import { endEpoch } from '@gloam/protocol/tree/tree';
import { idOf } from '@gloam/storage/tables';
import { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { haveVectors, recordedWallets } from '../../../../test-support/vectors.ts';
import { onRecordedChain, TIP } from '../test-support/recorded.ts';
import { DEFAULT_TIMING } from './context.ts';
import { loadLedger } from './ledger.ts';
import { followStake, stagePrices } from './valuation.ts';

describe.skipIf(!haveVectors)('valuation', () => {
  const chain = onRecordedChain();

  async function start() {
    const { wallet, close } = await chain.open('trader');
    onTestFinished(close);
    const context = { ...wallet, timing: DEFAULT_TIMING, reporter: { facts: { tip: Number(TIP) } } };
    return { context, ledger: await loadLedger(wallet.database) };
  }

  it('reads the validators once an epoch, and asks about one only if the wallet has stake that the list lacks', async () => {
    const { context, ledger } = await start();
    const [lists, singles] = ['stream', 'unary'].map(kind => vi.spyOn(context.node.transport, kind).mock.calls);
    const commit = vi.fn();
    const update = followStake(context, ledger, commit);
    async function requestsAfter(change) {
      change();
      update();
      await new Promise(resolve => setTimeout(resolve, 50));
      await vi.waitUntil(() => commit.mock.calls.length === lists.length, { timeout: 30_000 });
      return [lists.length, singles.length];
    }
    const hold = base => () => {
      const assetId = metadataOfDenom(base).penumbraAssetId;
      ledger.denoms.set(idOf(assetId), base);
      ledger.unspent.set(base, new SpendableNoteRecord({ note: { value: { assetId } } }));
    };
    const [active, jailed] = recordedWallets()
      .flatMap(({ balances }) => balances.flatMap(({ denom }) => (denom.startsWith('udelegation_') ? denom : [])))
      .sort();

    expect(await requestsAfter(() => undefined)).toEqual([1, 0]);
    expect(await requestsAfter(hold(active))).toEqual([1, 0]);
    expect(await requestsAfter(() => endEpoch(ledger.tree))).toEqual([2, 0]);
    expect(await requestsAfter(hold(jailed))).toEqual([3, 1]);
    expect(await requestsAfter(() => undefined)).toEqual([3, 1]);
  });

  it('takes no price from a damaged batch, and goes on', async () => {
    const { context, ledger } = await start();
    stagePrices(context, ledger, [{ height: Number(TIP), swapOutputs: [Uint8Array.of(255), new Uint8Array()] }]);
    expect(ledger.staged.size).toBe(0);
  });
});
