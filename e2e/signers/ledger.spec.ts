// Through Ledger's and Zondax's libraries, down to the USB reports.
import { createLedger } from '../../test-support/ledger-device.ts';
import { GM } from '../support/actions.ts';
import { click, expect, FUNDED_PHRASE, test } from '../support/fixtures.ts';
import { authorizeAndBuild, broadcast, output, planPayment, stranger } from '../support/payments.ts';
import { checkScreen } from '../support/screens.ts';
import { formProblem } from '../support/settings.ts';
import { goTo } from '../support/tools.ts';
import { approveForSigner, begin, finish } from './support.ts';

/** Runs in each page. A report has a channel, a tag and a number, and the first of a message has its length. */
function plugIn() {
  if (!navigator.hid) return;
  let received = [];
  const device = Object.assign(new EventTarget(), {
    vendorId: 0x2c97,
    productId: 0x5011,
    open: async () => {},
    close: async () => {},
    async sendReport(_, report) {
      received.push(...report.subarray(5));
      const length = received[0] * 256 + received[1];
      if (received.length < 2 + length) return;
      const command = received.slice(2, 2 + length);
      received = [];
      void window.askLedger(command).then(reply => {
        if (!reply) return navigator.hid.dispatchEvent(Object.assign(new Event('disconnect'), { device }));
        const bytes = [reply.length >> 8, reply.length & 255, ...reply];
        for (let i = 0; bytes.length > 0; i++) {
          const packet = new Uint8Array(64);
          packet.set([...report.subarray(0, 3), 0, i, ...bytes.splice(0, 59)]);
          device.dispatchEvent(Object.assign(new Event('inputreport'), { data: new DataView(packet.buffer) }));
        }
      });
    },
  });
  navigator.hid.getDevices = async () => [device];
}

test('adds a Ledger, compares an address, names each trouble, and signs for a dapp @signers', async ({
  install,
  connect,
  nodeUrl,
}) => {
  const wallet = await install();
  const device = createLedger(FUNDED_PHRASE);
  const { home, context } = wallet;
  await context.exposeFunction('askLedger', async command =>
    device.isPulled ? null : [...(await device.exchange(Buffer.from(command)))],
  );
  await context.addInitScript(plugIn);
  await home.reload();
  await begin(home, 'Add a Ledger');
  await checkScreen(home, 'ledger-add');
  await click(home, 'Connect');
  await finish(wallet, nodeUrl);

  await goTo(home, '/receive');
  await click(home, 'Compare it on the Ledger');
  await expect(home.getByText('You confirmed this address')).toBeVisible();
  expect(device.shown).toBe(1);
  await goTo(home, '/swap');
  await expect(home.getByRole('main')).toContainText('cannot sign a swap');

  const dapp = await connect(wallet);
  const other = await stranger();
  const building = authorizeAndBuild(dapp, await planPayment(dapp, [output(other.address, 7, GM)]));
  const popup = await approveForSigner(context);
  for (const [trouble, message] of [
    [{ state: 'locked' }, 'The Ledger is locked'],
    [{ state: 'no app' }, 'The Penumbra app is not open'],
    [{ phrase: other.phrase }, 'This Ledger has another wallet'],
    [{ isPulled: true }, 'The Ledger was unplugged'],
    [{ rejects: true }, 'You rejected it'],
  ]) {
    Object.assign(device, trouble);
    await click(popup, 'Sign on the Ledger');
    await expect(formProblem(popup)).toContainText(message);
    Object.assign(device, { state: 'ready', phrase: FUNDED_PHRASE, isPulled: false, rejects: false });
  }
  await expect(popup.getByRole('main')).toContainText(`0.000007 gm to ${other.address}`);
  await checkScreen(popup, 'ledger-sign', { popup: true });
  await click(popup, 'Sign on the Ledger');
  await broadcast(dapp, await building);
  expect(device.denominations).toEqual(['ugm']);
});
