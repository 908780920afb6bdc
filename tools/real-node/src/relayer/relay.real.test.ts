import { createClient } from '@connectrpc/connect';
import { addressAt, assetIdOf, fullViewingKeyOf, parseViewingKey } from '@gloam/crypto-wasm';
import { defaultGenesis, TEST_ACCOUNTS } from '@gloam/devnet';
import { formatAddress, fromAmount, toAmount } from '@gloam/protocol';
import { createNodeClient } from '@gloam/node';
import { bytesToHex } from '@noble/hashes/utils.js';
import { IbcChannelService, IbcClientService, IbcConnectionService } from '@penumbra-zone/protobuf';
import { State } from '@penumbra-zone/protobuf/ibc/core/channel/v1/channel_pb';
import { ActionPlan } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { CHANNELS, OTHER_CHAIN, relayDeposit, relayFailedWithdrawal, startRealNode } from '../index.ts';
import { buildTransaction } from './build.ts';
import { scanChain } from './scan.ts';
import { heightOf, submit } from './submit.ts';

const [sender, recipient] = TEST_ACCOUNTS;
const MINUTE_NANOS = 60_000_000_000n;

let node;

beforeAll(async () => {
  const { url, stop } = await startRealNode({ genesis: defaultGenesis(), blockTimeMs: 300 });
  node = createNodeClient(url);
  return stop;
});

const keyOf = async ({ phrase }) => parseViewingKey(await fullViewingKeyOf(phrase));

async function notesIn(height, account) {
  const { notes } = await scanChain(node, await keyOf(account));
  return notes
    .filter(note => note.height === height)
    .map(({ note, source }) => ({
      amount: fromAmount(note.value.amount),
      asset: bytesToHex(note.value.assetId.inner),
      address: formatAddress(note.address),
      source: source.source.case,
    }));
}

const transferOf = (amount, denom, address) => ({
  amount,
  asset: bytesToHex(assetIdOf(denom)),
  address,
  source: 'ics20Transfer',
});

const returnAddress = async () => addressAt(await keyOf(sender), { account: 7 });

async function withdraw(sourceChannel, ...amounts) {
  const withdrawal = {
    sourceChannel,
    denom: { denom: 'upenumbra' },
    destinationChainAddress: 'other1recipient',
    returnAddress: await returnAddress(),
    timeoutHeight: { revisionNumber: OTHER_CHAIN.revision, revisionHeight: 1000n },
    timeoutTime: (BigInt(Math.ceil(Date.now() / 60_000)) + 60n) * MINUTE_NANOS,
  };
  const actions = amounts.map(
    amount =>
      new ActionPlan({ action: { case: 'ics20Withdrawal', value: { ...withdrawal, amount: toAmount(amount) } } }),
  );
  const cost = amounts.reduce((sum, amount) => sum + amount);
  return submit(node, (await buildTransaction(node, { phrase: sender.phrase, actions, cost })).toBinary());
}

const cli = (...args) =>
  promisify(execFile)(process.execPath, [
    '--import',
    'tsx',
    fileURLToPath(new URL('../cli.ts', import.meta.url)),
    ...args,
  ]);

const heightIn = ({ stdout }) => BigInt(/in block (\d+)/.exec(stdout)[1]);

describe('the genesis', () => {
  it('has an open channel, a closed one, and one whose client has expired', async () => {
    const { channels } = await createClient(IbcChannelService, node.transport).channels({});
    const states = {};
    for (const { channelId, state, connectionHops } of channels) {
      const { connection } = await createClient(IbcConnectionService, node.transport).connection({
        connectionId: connectionHops[0],
      });
      const { status } = await createClient(IbcClientService, node.transport).clientStatus({
        clientId: connection.clientId,
      });
      states[channelId] = [state, status];
    }
    expect(states).toEqual({
      [CHANNELS.open]: [State.OPEN, 'Active'],
      [CHANNELS.closed]: [State.CLOSED, 'Active'],
      [CHANNELS.expired]: [State.OPEN, 'Expired'],
    });
    expect(channels[0].counterparty.channelId).toBe(OTHER_CHAIN.channel);
  });

  it('gives the same blocks, roots and parameters as one without channels, over two epochs', async () => {
    const { url, stop } = await startRealNode({ genesis: defaultGenesis(), blockTimeMs: 10, ibc: false });
    onTestFinished(stop);
    const plain = createNodeClient(url);
    const read = async client => {
      await expect.poll(() => heightOf(client), { timeout: 120_000 }).toBeGreaterThan(42n);
      const replies = [await client.app.appParameters({})];
      for (let height = 0n; height <= 41n; height++) {
        replies.push(await client.compactBlock.compactBlock({ height }), await client.sct.anchorByHeight({ height }));
      }
      return replies.map(reply => reply.toJson());
    };
    expect(await read(node)).toEqual(await read(plain));
    expect((await createClient(IbcChannelService, plain.transport).channels({})).channels).toEqual([]);
    await expect(relayDeposit(url, { to: recipient.address, amount: 1n })).rejects.toThrow('has no other chain');
  });
});

describe('a deposit', () => {
  it("arrives as a note that the recipient's viewing key decrypts, and no other", async () => {
    const amount = 2n ** 70n;
    const { height, denom } = await relayDeposit(node.url, { to: recipient.address, amount });
    expect(denom).toBe('transfer/channel-0/uother');
    expect(await notesIn(height, recipient)).toEqual([transferOf(amount, denom, recipient.address)]);
    expect(await notesIn(height, sender)).toEqual([]);
    const { denomMetadata } = await node.shieldedPool.assetMetadataById({ assetId: { inner: assetIdOf(denom) } });
    expect(denomMetadata.base).toBe(denom);
  });

  it('can be relayed from the command line', async () => {
    const height = heightIn(await cli('deposit', node.url, recipient.address, '25', 'uusdc'));
    expect(await notesIn(height, recipient)).toEqual([transferOf(25n, 'transfer/channel-0/uusdc', recipient.address)]);
  });

  it('is an error when it brings home more than ever left', async () => {
    const denom = `transfer/${OTHER_CHAIN.channel}/ugm`;
    await expect(relayDeposit(node.url, { to: recipient.address, amount: 1n, denom })).rejects.toThrow(
      /Penumbra refused the deposit.*transfer coins failed/,
    );
  });

  it('names a bad address, amount or denomination', async () => {
    const deposit = change => relayDeposit(node.url, { to: recipient.address, amount: 1n, ...change });
    await expect(deposit({ to: recipient.address.slice(0, -1) })).rejects.toThrow(/address/);
    await expect(deposit({ amount: 0n })).rejects.toThrow('The amount must be from 1');
    await expect(deposit({ denom: 'two words' })).rejects.toThrow('is not a denomination');
  });
});

describe('a withdrawal', () => {
  it('is refunded to its return address after an error acknowledgement, and only once', async () => {
    const { hash } = await withdraw(CHANNELS.open, 300n, 400n);
    const { height, transactionId } = await relayFailedWithdrawal(node.url, { transactionId: hash });
    const address = formatAddress(await returnAddress());
    expect(await notesIn(height, sender)).toEqual([300n, 400n].map(sum => transferOf(sum, 'upenumbra', address)));

    await expect(relayFailedWithdrawal(node.url, { transactionId: hash })).rejects.toThrow('refunded already');
    await expect(relayFailedWithdrawal(node.url, { transactionId })).rejects.toThrow('withdraws nothing');
  });

  it('is refused on the closed channel', async () => {
    await expect(withdraw(CHANNELS.closed, 1n)).rejects.toThrow('channel channel-1 on port transfer is closed');
  });

  it('is refused on the channel whose client has expired', async () => {
    await expect(withdraw(CHANNELS.expired, 1n)).rejects.toThrow('client 07-tendermint-1 is expired');
  });

  it('is refunded after a timeout, from the command line', async () => {
    const { hash } = await withdraw(CHANNELS.open, 500n);
    const height = heightIn(await cli('refund', node.url, bytesToHex(hash), '--outcome', 'timeout'));
    expect(await notesIn(height, sender)).toEqual([
      transferOf(500n, 'upenumbra', formatAddress(await returnAddress())),
    ]);
  });

  it('names a transaction id that is malformed or unknown', async () => {
    const refund = transactionId => relayFailedWithdrawal(node.url, { transactionId });
    await expect(refund('abc')).rejects.toThrow('64 hexadecimal digits');
    await expect(refund('0'.repeat(64))).rejects.toThrow('No block holds');
  });
});
