import { createRequire } from 'node:module';
import { fullViewingKeyOf } from '@gloam/crypto-wasm';
import { ifValid } from '@gloam/protocol';
import { checkLedgerSigns, checkSignatures, parseReply } from '@gloam/protocol/signing';
import { bytesToHex } from '@noble/hashes/utils.js';
import { TransactionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { describe, expect, it } from 'vitest';
import { createLedger } from '../../../../../test-support/ledger-device.ts';
import { haveVectors, ledgerVectors } from '../../../../../test-support/vectors.ts';
import { ledgerOn } from './app.ts';

const require = createRequire(import.meta.url);
const { default: Transport } = require('@ledgerhq/hw-transport');
const transportTo = exchange => Object.assign(new Transport(), { exchange });

describe.skipIf(!haveVectors)('the recording of the Penumbra app', () => {
  const { phrase, exchanges } = haveVectors ? ledgerVectors() : { exchanges: [] };
  const named = start => exchanges.find(({ name }) => name.startsWith(start));
  const addressIn = start => named(start).apdus[0].reply.slice(0, -4);

  /** Fails on any byte that the recording does not have, and on any that is left over. */
  async function replaying(apdus, use) {
    const sent = [];
    const exchange = async command => Buffer.from(apdus[sent.push(command.toString('hex')) - 1].reply, 'hex');
    const outcome = await use(ledgerOn(transportTo(exchange))).catch(error => error);
    expect(sent).toEqual(apdus.map(({ command }) => command));
    return outcome;
  }

  it('gives the viewing key of its phrase', async () => {
    expect(await replaying(named('viewing key').apdus, ledger => ledger.viewingKey())).toEqual(
      (await fullViewingKeyOf(phrase)).inner,
    );
  });

  it('shows an address, once that is known to be the right one', async () => {
    const [shown] = named('show the address').apdus;
    const asked = { ...shown, command: shown.command.replace(/^800101/, '800100') };
    expect(
      await replaying([asked, shown], ledger => ledger.showAddress(1, addressIn('show the address'))),
    ).toBeUndefined();
    expect((await replaying([asked], ledger => ledger.showAddress(1, addressIn('address of')))).message).toMatch(
      'another wallet',
    );
  });

  it.each(exchanges.filter(({ plan }) => plan))(
    '$name',
    async ({ name, plan: bytes, denoms = [], apdus, acceptedByDevnet }) => {
      const plan = TransactionPlan.fromBinary(Buffer.from(bytes, 'base64'));
      const request = { plan: bytesToHex(plan.toBinary()), denominations: denoms, address: addressIn('address of') };
      const outcome = await replaying([...named('address of').apdus, ...apdus], ledger => ledger.sign(request));
      if (acceptedByDevnet) await checkSignatures(plan, await fullViewingKeyOf(phrase), parseReply(outcome));
      else expect(outcome.message).toMatch(name.includes('rejects') ? 'You rejected' : 'cannot read');
      // What the app refuses, Gloam refuses first.
      expect(
        ifValid(() => {
          checkLedgerSigns(plan);
          return true;
        }) ?? false,
      ).toBe(!apdus.at(-1).reply.endsWith('6984'));
    },
  );

  it('is what the stand-in device does, but for the randomness of a signature', async () => {
    const device = createLedger(phrase);
    for (const { name, apdus } of exchanges.filter(each => each.name !== 'version')) {
      device.rejects = name.includes('rejects');
      for (const { command, reply } of apdus) {
        const given = (await device.exchange(Buffer.from(command, 'hex'))).toString('hex');
        const blur = text => (command.startsWith('8005') ? text.replace(/^.{128}/, 'a signature') : text);
        expect(blur(given), name).toBe(blur(reply));
      }
    }
  });
});
