import { Code } from '@connectrpc/connect';
import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { TEST_PASSWORD } from '@gloam/testkit/wallet-driver';
import { bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import { view } from '../support/actions.ts';
import { click, decide, expect, FUNDED_PHRASE, nextPopup, test } from '../support/fixtures.ts';

test.describe('the services', { tag: '@services' }, () => {
  test('give the viewing key only after a warning and the password', async ({ wallet, dapp }, testInfo) => {
    const refused = dapp.call('CustodyService', 'exportFullViewingKey').catch(error => error);
    let popup = await nextPopup(wallet.context);
    await expect(popup.getByText('You can never take it back')).toBeVisible();
    await popup.getByLabel('Password').fill('not the password');
    await click(popup, 'Give the key');
    await expect(popup.getByRole('alert')).toContainText('That password is wrong');
    await popup.screenshot({ path: testInfo.outputPath('export.png') });
    await decide(popup, 'Deny');
    expect(await refused).toMatchObject({ code: Code.PermissionDenied });

    const exporting = dapp.call('CustodyService', 'exportFullViewingKey');
    popup = await nextPopup(wallet.context);
    await popup.getByLabel('Password').fill(TEST_PASSWORD);
    await decide(popup, 'Give the key');
    expect((await exporting).fullViewingKey).toEqual((await fullViewingKeyOf(FUNDED_PHRASE)).toJson());
  });

  test('show an address for the user to confirm', async ({ wallet, dapp }) => {
    const addressIndex = { account: 3 };
    const { address } = await view(dapp, 'addressByIndex', { addressIndex });
    const confirming = dapp.call('CustodyService', 'confirmAddress', { addressIndex });
    const popup = await nextPopup(wallet.context);
    await expect(popup.locator('dl')).toHaveText(
      `Your account 3${bech32mAddress({ inner: new Uint8Array(Buffer.from(address.inner, 'base64')) })}`,
    );
    await decide(popup, 'It matches');
    expect(await confirming).toEqual({ address });
  });
});
