// Makes the transactions that the devnet's test-support/history.ts plays. Run it with `npx tsx`.
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { TEST_ACCOUNTS, TEST_VALIDATOR } from '@gloam/devnet';
import { clientsOf } from '@gloam/devnet/test-support/clients';
import { advanceTo, HISTORY_FILE, startBeforeHistory } from '@gloam/devnet/test-support/history';
import { metadataOfDenom, parseAddress } from '@gloam/protocol';
import { GM, GN, pay, UM } from '@gloam/protocol/test-support/wallet';
import { identityKeyFromBech32m } from '@penumbra-zone/bech32m/penumbravalid';
import { closeProver, startWallet, until } from './node-wallet.ts';

const devnet = await startBeforeHistory();
const [own, other] = await Promise.all(
  TEST_ACCOUNTS.slice(0, 2).map(({ phrase }) => startWallet({ url: devnet.url, phrase })),
);
const history = [];

async function includeWhenSent(rig) {
  await until(async () => (await rig.pending()).some(({ status, isUntaken }) => status === 'sending' && !isUntaken));
  const [{ transaction, height }] = await until(async () => {
    await new Promise(resolve => setTimeout(resolve, 1000));
    const blockHeight = devnet.produceBlocks(1);
    const { transactions } = await clientsOf(devnet.url).app.transactionsByHeight({ blockHeight });
    return transactions.length > 0 && [{ transaction: transactions[0], height: Number(blockHeight) }];
  });
  history.push({ height, transaction: Buffer.from(transaction.toBinary()).toString('base64') });
  await rig.untilSynced(height);
}

async function at(height, rig, request) {
  await rig.untilSynced(Number(advanceTo(devnet, height - 1)));
  rig.send([request]);
  await rig.user.approve();
  await includeWhenSent(rig);
}

const account = async account => (await own.view.addressByIndex({ addressIndex: { account } })).address;
const stranger = parseAddress(TEST_ACCOUNTS[1].address);
const rateData = { identityKey: identityKeyFromBech32m(TEST_VALIDATOR.identityKey) };
const delegation = metadataOfDenom(`udelegation_${TEST_VALIDATOR.identityKey}`).penumbraAssetId;
const asset1 = GM;
const asset2 = UM;
const position = {
  phi: { component: { fee: 30, p: { lo: 9n }, q: { lo: 1n } }, pair: { asset1, asset2 } },
  nonce: randomBytes(32),
  state: { state: 1 },
  reserves: { r1: { lo: 1_000_000n }, r2: {} },
};

await at(30, own, { outputs: [pay(12_000_000, UM, stranger)], memo: { text: 'Rent for March' } });
await at(70, own, { outputs: [pay(40_000_000, UM, await account(1)), pay(30_000_000, UM, await account(2))] });
await at(120, other, { outputs: [pay(5_000_000, GM, await account(1)), pay(6_000_000, GN, await account(0))] });
await at(160, own, { positionOpens: [{ position }] });
await at(210, own, { swaps: [{ value: pay(2_000_000).value, targetAsset: GN }] });
await includeWhenSent(own);
await at(330, own, { delegations: [{ amount: { lo: 9_000_000n }, rateData }] });
await at(450, own, { undelegations: [{ value: pay(4_000_000, delegation).value, rateData }] });
await at(520, own, { source: { account: 1 }, outputs: [pay(1_000_000, UM, stranger)] });
await at(660, own, { source: { account: 2 }, outputs: [pay(1_000_000, UM, stranger)] });

writeFileSync(HISTORY_FILE, `${JSON.stringify(history, null, 2)}\n`);
await Promise.all([own.close(), other.close(), devnet.stop()]);
closeProver();
