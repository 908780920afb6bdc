// The light client on four validators under real CometBFT. One never signs, and is jailed for it.
import { ed25519 } from '@noble/curves/ed25519.js';
import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { defaultGenesis, TEST_ACCOUNTS, TEST_VALIDATOR } from '@gloam/devnet';
import { clientsOf } from '@gloam/devnet/test-support/clients';
import { openWalletDatabase, tables } from '@gloam/storage';
import { PASSWORD, startWallet, until } from '@gloam/wallet/test-support/node-wallet';
import { bech32mIdentityKey } from '@penumbra-zone/bech32m/penumbravalid';
import { ValidatorState_ValidatorStateEnum as State } from '@penumbra-zone/protobuf/penumbra/core/component/stake/v1/stake_pb';
import { expect, test } from '@playwright/test';
import { startRealNetwork } from '../tools/real-node/src/network.ts';

const base64 = bytes => Buffer.from(bytes).toString('base64');

async function fourValidators() {
  const keys = await Promise.all(
    TEST_ACCOUNTS.slice(1).map(async ({ phrase }) => (await fullViewingKeyOf(phrase)).inner.slice(0, 32)),
  );
  const stakeOf = (ik, at) => ({
    address: TEST_VALIDATOR.address,
    denom: `udelegation_${bech32mIdentityKey({ ik })}`,
    amount: BigInt(24 - 3 * at) * 10n ** 9n,
  });
  const genesis = defaultGenesis({ epochDuration: 8, allocations: keys.map(stakeOf) });
  const { validators, stakeParams } = genesis.stakeContent;
  Object.assign(stakeParams, { signedBlocksWindowLen: '60', missedBlocksMaximum: '45' });
  for (const [at, key] of keys.entries()) {
    validators.push({
      ...validators[0],
      name: `Validator ${at + 2}`,
      identityKey: { ik: base64(key) },
      governanceKey: { gk: base64(key) },
      consensusKey: base64(ed25519.keygen().publicKey),
      fundingStreams: [{ toCommunityPool: { rateBps: 2000 * at } }],
    });
  }
  return genesis;
}

test('follows four validators through changes of power and the jailing of an absent one @real', async () => {
  test.setTimeout(400_000);
  const network = await startRealNetwork({ genesis: await fourValidators(), nodes: 3, blockTimeMs: 300 });
  const rig = await startWallet({ timing: { pollMs: 500, proofMs: 500 } });
  try {
    const seen = [];
    const sets = new Map();
    rig.wallet.watchState(({ sync }) => sync && seen.push(sync));
    await rig.commands.setUp({
      phrase: TEST_ACCOUNTS[0].phrase,
      password: PASSWORD,
      node: { nodeUrl: network.urls[0] },
    });
    await rig.commands.addSpareNode({ nodeUrl: network.urls[1] });
    const { wallets, chainId } = rig.stores.session.values.viewing;
    const database = await openWalletDatabase(
      rig.stores.databases,
      Buffer.from(wallets[0].databaseKey, 'base64'),
      chainId,
    );
    const last = await until(async () => {
      const set = await database.get(tables.trustedSet);
      if (set) sets.set(set.voters.toSorted().join(), set);
      return (
        set?.voters.length === 3 && rig.state.sync.isVerified && rig.state.sync.provenHeight >= set.height - 3 && set
      );
    }, 300_000);

    const ofFour = [...sets.values()].filter(({ voters }) => voters.length === 4);
    expect(ofFour.length).toBeGreaterThan(1);
    const { block } = await clientsOf(network.urls[2]).tendermint.getBlockByHeight({
      height: BigInt(ofFour[0].height + 1),
    });
    expect(block.lastCommit.signatures.map(({ signature }) => signature.length).sort()).toEqual([0, 64, 64, 64]);
    expect(last.height).toBeGreaterThan(ofFour.at(-1).height);
    expect(seen.filter(({ state, alarm }) => alarm || !['connecting', 'syncing', 'synced'].includes(state))).toEqual(
      [],
    );
    // The node no longer lists it, and the wallet, which has no stake with it, knows of it all the same.
    await until(async () =>
      (await database.get(tables.stake)).validators.some(({ status }) => status.state.state === State.JAILED),
    );
  } finally {
    await rig.close();
    await network.stop();
  }
});
