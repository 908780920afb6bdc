// Speaks on the channel that the wallet's own pages use.
import { PAGE_PORT } from '@gloam/extension/contracts/messages';
import { deserialize, serialize } from '@gloam/wallet/channel';

/** The port's name, and a message for each call. A call is a method's name and its request. */
export const callsTo = (...calls) => ({
  name: PAGE_PORT,
  messages: calls.map(([method, request = {}], id) => serialize({ id, method, request })),
});

/** Runs in a page. The first message that comes back, or null if the service worker stops first. */
const firstReply = ({ name, messages }) =>
  new Promise(resolve => {
    const port = chrome.runtime.connect({ name });
    port.onMessage.addListener(reply => {
      port.disconnect();
      resolve(reply);
    });
    port.onDisconnect.addListener(() => resolve(null));
    messages.forEach(message => port.postMessage(message));
  });

/** Gives `result` or `error`. For a subscription, `result` is its first update. */
export async function sendCommand(page, method, request = {}) {
  const reply = await page.evaluate(firstReply, callsTo([method, request]));
  if (reply === null) return { error: { code: 'unavailable', message: 'The service worker stopped.' } };
  const { result, update, problem } = deserialize(reply);
  return { result: result ?? update, error: problem };
}
