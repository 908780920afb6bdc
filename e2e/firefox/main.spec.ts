import { createNodeClient } from '@gloam/node';
import { generatePhrase } from '@gloam/protocol';
import { connect, expect, test } from './fixtures.ts';
import { click, decide, fill, textOf, untilShown } from './screens.ts';

const MEMO = 'Lunch on Friday ☕';

test('a dapp on the published client connects and pays, and a second wallet receives the memo @main', async ({
  openWallet,
  dappUrl,
  nodeUrl,
}) => {
  const payer = await openWallet();
  const payee = await openWallet({ phrase: generatePhrase() });
  await untilShown(payee.home, 'penumbra1');
  const address = await payee.home.evaluate(() => /penumbra1\w{134}/.exec(document.body.textContent)[0]);

  const dapp = await connect(payer, dappUrl);
  for (const [label, text] of Object.entries({ Recipient: address, Amount: '12.5', Asset: 'UM', Memo: MEMO })) {
    await fill(dapp, label, text);
  }
  await click(dapp, 'Send');
  const popup = await payer.nextPopup();
  for (const text of ['12.5 UM', MEMO, 'The proofs are ready. Nothing is signed yet.']) await untilShown(popup, text);
  await decide(popup, 'Approve');
  await untilShown(dapp, 'Confirmed in block');

  const id = await dapp.$eval('#id', ({ innerText }) => innerText);
  const { height } = await createNodeClient(nodeUrl).tendermint.getTx({ hash: Buffer.from(id, 'hex') });
  expect(await textOf(dapp)).toContain(`Confirmed in block ${height}.`);
  await untilShown(await connect(payee, dappUrl), `${id} ${MEMO} +12.5 UM`);
});
