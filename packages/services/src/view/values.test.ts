import { once } from 'node:events';
import { createServer } from 'node:http';
import { fromAmount } from '@gloam/protocol';
import { tables } from '@gloam/storage';
import { ValidatorInfo } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { DelegationsByAddressIndexRequest_Filter as Filter } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { haveVectors } from '../../../../test-support/vectors.ts';
import { createNodeClient } from '@gloam/node';
import { onRecordedChain, TIP } from '../test-support/recorded.ts';
import { all, failureOf } from '../test-support/services.ts';

/** Each balance that has a value, by its validator's name or its symbol: the numeraire, the worth and the height. */
async function valued(view) {
  const balances = (await all(view.balances({}))).map(({ balanceView }) => balanceView.valueView.value);
  const rows = balances.flatMap(({ metadata, extendedMetadata, equivalentValues }) => {
    const validator = extendedMetadata && ValidatorInfo.fromBinary(extendedMetadata.value).validator.name;
    const name = validator ? `${metadata.display.split('_')[0]}: ${validator}` : metadata.symbol;
    return equivalentValues.map(value => [
      name,
      [value.numeraire.symbol, fromAmount(value.equivalentAmount), value.asOfHeight],
    ]);
  });
  return Object.fromEntries(rows);
}

describe.skipIf(!haveVectors)('the worth of balances on the recorded chain', () => {
  const chain = onRecordedChain('trader', 'earner');
  const STAKE = {
    'delegation: First validator': ['UM', 870_329_785n, TIP],
    'delegation: Sleepy <b>validator</b>': ['UM', 51_260_244n, TIP],
    'unbonding: First validator': ['UM', 40_076_940n, TIP],
  };
  // The last batch sold 7,000,000 upenumbra for 3,673,157 ugm. That of gn is from block 670.
  const WORTH = { ...STAKE, gm: ['UM', (1_888_822_309n * 7_000_000n) / 3_673_157n, 2096n] };

  /** Points the trader's wallet at a node that handles each request in this way, and gives the requests' paths. */
  async function useNode(handle) {
    const { wallet } = chain.trader;
    const paths = [];
    const server = createServer(request => {
      paths.push(request.url);
      handle(request);
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const spy = vi
      .spyOn(wallet, 'node', 'get')
      .mockReturnValue(createNodeClient(`http://127.0.0.1:${server.address().port}`));
    onTestFinished(() => {
      spy.mockRestore();
      server.close().closeAllConnections();
    });
    return paths;
  }

  it('comes from the last batch and the rates, the jailed validator included, with no question to the node', async () => {
    const asked = await useNode(() => undefined);
    expect(await valued(chain.trader.view)).toEqual(WORTH);
    expect(asked).toEqual([]);
  });

  it('is left out once the chain has moved on too far', async () => {
    const { view, wallet, setStatus } = chain.trader;
    const before = wallet.status();
    onTestFinished(() => setStatus(before));
    const valuedAt = async tip => {
      setStatus({ ...before, tip });
      return Object.keys(await valued(view)).sort();
    };
    expect(await valuedAt(2191 + 200)).toEqual(Object.keys(WORTH).sort());
    expect(await valuedAt(2191 + 201)).toEqual(['gm']);
    expect(await valuedAt(2096 + 720)).toEqual(['gm']);
    expect(await valuedAt(2096 + 721)).toEqual([]);
  });

  it('keeps the last price of each pair, also one too old to value a dapp’s balance by', async () => {
    expect((await chain.trader.database.all(tables.prices)).map(({ height }) => height)).toEqual([2096n, 670n]);
  });

  it('still names and values stake when the node is dead, but cannot give the latest state of an auction', async () => {
    await useNode(request => request.destroy());
    const { view } = chain.trader;
    const delegations = await all(view.delegationsByAddressIndex({ addressIndex: {}, filter: Filter.ALL }));
    const unbonding = await all(view.unbondingTokensByAddressIndex({}));
    const worthOf = ({ valueView }) => fromAmount(valueView.valueView.value.equivalentValues[0].equivalentAmount);
    expect([...delegations, ...unbonding].map(worthOf)).toEqual(Object.values(STAKE).map(([, worth]) => worth));
    expect(await all(view.auctions({}))).toHaveLength(1);
    expect(await failureOf(view.auctions({ queryLatestState: true }))).toBe('Unavailable');
    expect(await failureOf(view.transactionInfoByHash({ id: { inner: new Uint8Array(32) } }))).toBe('Unavailable');
  });

  it("lists a validator's token for a wallet that has never held it", async () => {
    const { view } = chain.earner;
    const [{ valueView }] = await all(view.delegationsByAddressIndex({ addressIndex: {} }));
    const listed = await all(view.assets({ filtered: true, includeDelegationTokens: true }));
    expect(listed.map(({ denomMetadata }) => denomMetadata)).toContainEqual(valueView.valueView.value.metadata);
  });
});
