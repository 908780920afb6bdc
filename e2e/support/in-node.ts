// The fixtures of fixtures.ts with no browser: `createWallet` in this process, and a site that calls it in protobuf JSON.
import { EventEmitter } from 'node:events';
import { MethodKind } from '@bufbuild/protobuf';
import { collect } from '@gloam/devnet/test-support/clients';
import { closeProver, PASSWORD, startWallet } from '@gloam/wallet/test-support/node-wallet';
import * as protobuf from '@penumbra-zone/protobuf';
import { FUNDED_PHRASE, test as base } from './chain.ts';

export { expect } from '@playwright/test';

// Every call that waits on a wallet listens to its one signal.
EventEmitter.defaultMaxListeners = 1000;
const { jsonOptions } = protobuf;

const dappOn = site => ({
  async call(serviceName, name, json = {}, options = {}) {
    const { I, kind } = protobuf[serviceName].methods[name];
    const client = site.client(protobuf[serviceName]);
    const reply = client[name](I.fromJson(JSON.parse(JSON.stringify(json)), jsonOptions), options);
    return kind === MethodKind.Unary
      ? (await reply).toJson(jsonOptions)
      : (await collect(reply)).map(message => message.toJson(jsonOptions));
  },
});

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's dependencies from this pattern.
  prover: [({}, use) => use().then(closeProver), { scope: 'worker', auto: true }],

  async openWallet({ nodeUrl }, use) {
    const wallets = [];
    await use(async ({ phrase = FUNDED_PHRASE, url = nodeUrl, synced = true } = {}) => {
      const wallet = wallets[wallets.push(await startWallet()) - 1];
      await wallet.commands.setUp({ phrase, password: PASSWORD, node: { nodeUrl: url } });
      if (synced) await wallet.untilSynced();
      return wallet;
    });
    await Promise.all(wallets.map(wallet => wallet.close()));
  },

  wallet: async ({ openWallet }, use) => use(await openWallet()),
  // eslint-disable-next-line no-empty-pattern
  connect: ({}, use) => use(async wallet => dappOn(await wallet.connect())),
  dapp: async ({ wallet, connect }, use) => use(await connect(wallet)),
});
