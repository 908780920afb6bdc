// A stand-in for a Ledger with the Penumbra app. It signs with the official module, and a test holds it to the recording.
import { addressAt, fullViewingKeyOf, parseViewingKey, signPlan } from '@gloam/crypto-wasm';
import { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';

const reply = (status, ...parts) =>
  Buffer.concat([...parts.map(part => Buffer.from(part)), Buffer.from(status, 'hex')]);
const PATH_BYTES = 12;
const FIRST = 0;
const LAST = 2;

/** A test sets `phrase`, `state` ("locked", "no app") and `rejects`, and reads `denominations` and `shown`. */
export function createLedger(phrase) {
  let chunks = [];
  let signatures = [];
  const device = { phrase, state: 'ready', rejects: false, denominations: [], shown: 0 };

  async function sign(bytes) {
    const plan = TransactionPlan.fromBinary(bytes);
    if (plan.actions.length > 16) return reply('6984', 'Actions overflow');
    if (plan.actions.some(({ action }) => ['swap', 'positionOpen'].includes(action.case)))
      return reply('6984', 'Invalid action type');
    if (device.rejects) return reply('6986');
    const { effectHash, spendAuths } = await signPlan(device.phrase, plan);
    signatures = spendAuths.map(({ inner }) => inner);
    return reply('9000', effectHash.inner, [signatures.length, 0, 0, 0]);
  }

  function takeDenominations(bytes) {
    device.denominations = [];
    for (let at = 1; at < bytes.length; at += 1 + bytes[at])
      device.denominations.push(bytes.toString('utf8', at + 1, at + 1 + bytes[at]));
    return reply('9000');
  }

  async function exchange(command) {
    if (device.state !== 'ready') return reply(device.state === 'locked' ? '5515' : '6e01');
    const [, instruction, part] = command;
    const data = command.subarray(5);
    if (instruction === 5) return reply('9000', signatures[part]);
    if (instruction === 2 || instruction === 4) {
      chunks = part === FIRST ? [] : [...chunks, data];
      return part === LAST ? (instruction === 2 ? sign : takeDenominations)(Buffer.concat(chunks)) : reply('9000');
    }
    const key = await fullViewingKeyOf(device.phrase);
    if (instruction === 3) return reply('9000', key.inner);
    if (instruction !== 1) return reply('6d00');
    device.shown += part;
    return reply('9000', addressAt(parseViewingKey(key), { account: data.readUInt32LE(PATH_BYTES) }).inner);
  }

  return Object.assign(device, { exchange });
}
