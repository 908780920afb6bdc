import { MethodKind } from '@bufbuild/protobuf';
import { Code, createClient } from '@connectrpc/connect';
import { addressAt } from '@gloam/crypto-wasm/viewing-key';
import { formatAddress } from '@gloam/protocol/address';
import { toAmount } from '@gloam/protocol/amount';
import { STAKING_TOKEN_ID } from '@gloam/protocol/assets';
import { GloamError } from '@gloam/protocol/errors';
import { CustodyService, jsonOptions, ViewService } from '@penumbra-zone/protobuf';
import { describe, expect, it, vi } from 'vitest';
import { haveVectors } from '../../../../test-support/vectors.ts';
import { SERVICES } from '../router.ts';
import { onRecordedChain } from '../test-support/recorded.ts';
import { all, base64, failureOf } from '../test-support/services.ts';
import { recentlyPaid } from '../wallet/paid.ts';
import { ruleOf } from './rules.ts';

const METHODS = SERVICES.flatMap(service => Object.keys(service.methods).map(name => ({ service, name })));
const OWN_METHODS = METHODS.filter(({ service }) => service === ViewService || service === CustodyService);

it('has a rule for every method of every service', () => {
  expect(METHODS.length).toBeGreaterThan(100);
  expect(METHODS.filter(({ service, name }) => !ruleOf(service, name))).toEqual([]);
});

describe.skipIf(!haveVectors)('a grant on the recorded chain', () => {
  const chain = onRecordedChain('trader');
  const confirm = async (_origin, _signal, pose) => Boolean(await pose());
  const transportFor = (grant, host) => chain.trader.transportWith({ grantOf: async () => grant, confirm, ...host });
  const viewOf = (accounts, host) => createClient(ViewService, transportFor({ accounts, canSign: true }, host));
  const addressOf = account => addressAt(chain.trader.wallet.viewingKey, { account });
  const wholeNotes = async () => [...(await chain.trader.wallet.records()).notes.values()];
  const payment = (account, more) => ({
    source: { account },
    outputs: [{ address: addressOf(account), value: { assetId: STAKING_TOKEN_ID, amount: toAmount(1n) } }],
    ...more,
  });

  /** Enough of a request for any method to get as far as the wallet. */
  const anyRequest = account => ({
    addressIndex: { account },
    includeSpent: true,
    includeInactive: true,
    votableAtHeight: 2000n,
    plan: {},
    transactionPlan: {},
    authorizationData: { spendAuths: [{}] },
    validatorDefinition: {
      identityKey: { ik: new Uint8Array(32) },
      governanceKey: { gk: new Uint8Array(32) },
      consensusKey: new Uint8Array(32),
    },
    validatorVote: {
      vote: { vote: 1 },
      reason: {},
      identityKey: { ik: new Uint8Array(32) },
      governanceKey: { gk: new Uint8Array(32) },
    },
    ...payment(account),
  });

  async function callWith(grant, { service, name }, request = anyRequest(1)) {
    const ending = new AbortController();
    const client = createClient(service, transportFor(grant));
    const reply = client[name](request, { signal: ending.signal });
    try {
      if (service.methods[name].kind === MethodKind.Unary) return { replies: [await reply] };
      return {
        replies: name === 'statusStream' ? [(await reply[Symbol.asyncIterator]().next()).value] : await all(reply),
      };
    } catch (error) {
      return { replies: [], code: Code[error.code] };
    } finally {
      ending.abort();
    }
  }

  async function refusedUnder(grant, methods, request) {
    const refused = [];
    for (const method of methods) {
      if ((await callWith(grant, method, request)).code === 'PermissionDenied') refused.push(method.name);
    }
    return refused.sort();
  }

  it('is needed for every method of every service', async () => {
    expect(await refusedUnder(undefined, OWN_METHODS)).toHaveLength(OWN_METHODS.length);
    const others = METHODS.filter(method => !OWN_METHODS.includes(method));
    expect(await refusedUnder(undefined, others, {})).toHaveLength(others.length);
  });

  it('to view covers all but signing, building and sending', async () => {
    expect(await refusedUnder({ accounts: 'all', canSign: false }, OWN_METHODS)).toEqual([
      'authorize',
      'authorizeAndBuild',
      'authorizeValidatorDefinition',
      'authorizeValidatorVote',
      'broadcastTransaction',
      'witness',
      'witnessAndBuild',
    ]);
  });

  it("of one account covers neither the wallet's keys nor another account's addresses and plans", async () => {
    const grant = { accounts: [1], canSign: true };
    const wholeWallet = [
      'authorizeValidatorDefinition',
      'authorizeValidatorVote',
      'exportFullViewingKey',
      'transparentAddress',
      'walletId',
    ];
    expect(await refusedUnder(grant, OWN_METHODS, anyRequest(1))).toEqual(wholeWallet);
    expect(await refusedUnder(grant, OWN_METHODS, anyRequest(0))).toEqual(
      [...wholeWallet, 'addressByIndex', 'confirmAddress', 'ephemeralAddress', 'transactionPlanner'].sort(),
    );
  });

  it.each([1, 2])(
    "of account %i lets no method give out another account's notes, swaps or tokens",
    async account => {
      const { swaps, assets } = await chain.trader.wallet.records();
      const notes = await wholeNotes();
      const [own, foreign] = [true, false].map(mine =>
        notes.filter(n => (n.addressIndex.account === account) === mine),
      );
      const tokens = foreign
        .map(({ note }) => assets.metadataOf(note.value.assetId)?.base ?? '')
        .filter(base => /^(lpnft|auctionnft|uunbonding|uvoted|proposal)_/.test(base));
      const secrets = [
        ...foreign.map(({ note }) => base64({ inner: note.rseed })),
        ...[...swaps.values()].map(({ swap }) => base64({ inner: swap.rseed })),
        base64((await chain.trader.view.walletId({})).walletId),
        ...tokens,
      ];
      expect(Math.min(own.length, swaps.size, tokens.length)).toBeGreaterThan(0);

      async function leaksUnder(accounts) {
        const ask = async (name, request) =>
          (await callWith({ accounts, canSign: true }, { service: ViewService, name }, request)).replies;
        const replies = [];
        for (const name of Object.keys(ViewService.methods)) {
          const { addressIndex: _, ...unfiltered } = anyRequest(0);
          for (const request of [anyRequest(0), anyRequest(account), unfiltered])
            replies.push(...(await ask(name, request)));
        }
        // A site can read every id and commitment from the chain, and ask about each.
        for (const { id } of (await chain.trader.wallet.transactions()).values()) {
          replies.push(...(await ask('transactionInfoByHash', { id })));
        }
        for (const { noteCommitment } of notes) replies.push(...(await ask('noteByCommitment', { noteCommitment })));
        for (const { swapCommitment } of swaps.values()) {
          replies.push(...(await ask('swapByCommitment', { swapCommitment })));
          replies.push(...(await ask('transactionPlanner', { source: { account }, swapClaims: [{ swapCommitment }] })));
        }
        const text = replies.map(reply => reply.toJsonString(jsonOptions)).join();
        return secrets.filter(secret => text.includes(secret));
      }
      expect(await leaksUnder([account])).toEqual([]);
      if (account === 1) expect(await leaksUnder('all')).toEqual(secrets);
    },
    120_000,
  );

  it('shows a payment between two accounts as each would see one with a stranger', async () => {
    const history = async accounts => (await all(viewOf(accounts).transactionInfo({}))).map(({ txInfo }) => txInfo);
    const owners = ({ summary }) => summary.effects.map(({ address }) => address.addressView.value.index?.account);
    const whole = await history('all');
    const transfer = whole.find(info => owners(info).includes(0) && owners(info).some(account => account > 0));
    const payee = owners(transfer).find(account => account > 0);
    const [received, sent] = [await history([payee]), await history([0])];
    const [asPayee, asPayer] = [received, sent].map(infos => infos.find(({ id }) => id.equals(transfer.id)));

    expect(received.length).toBeLessThan(whole.length);
    expect(owners(asPayee)).toEqual([payee]);
    expect(asPayee.view.bodyView.memoView.memoView.value.plaintext.returnAddress.addressView.case).toBe('opaque');
    expect(new Set(owners(asPayer))).toEqual(new Set([0, undefined]));
    expect(new Set(received.flatMap(owners))).not.toContain(0);
  });

  it("gives an account's own balances, and takes another's addresses and nullifiers for a stranger's", async () => {
    const view = viewOf([1]);
    expect(await all(view.balances({}))).toEqual(
      await all(chain.trader.view.balances({ accountFilter: { account: 1 } })),
    );
    expect((await view.indexByAddress({ address: addressOf(1) })).addressIndex.account).toBe(1);
    expect((await view.indexByAddress({ address: addressOf(0) })).addressIndex).toBeUndefined();
    const { nullifier } = (await wholeNotes()).find(note => note.heightSpent && note.addressIndex.account === 0);
    expect((await chain.trader.view.nullifierStatus({ nullifier })).spent).toBe(true);
    expect((await view.nullifierStatus({ nullifier })).spent).toBe(false);
    await expect(viewOf([0]).transactionPlanner(payment(0, { memo: { returnAddress: addressOf(1) } }))).rejects.toThrow(
      'does not belong to this wallet',
    );
  });

  it("refuses to sign or prove a plan that spends another account's notes, and asks the user nothing", async () => {
    const { plan } = await viewOf([0]).transactionPlanner(payment(0));
    const approve = vi.fn(async () => false);
    const [view, request] = [viewOf([1], { approve }), { transactionPlan: plan }];
    for (const reply of [view.witness(request), view.witnessAndBuild(request), view.authorizeAndBuild(request)]) {
      expect(await failureOf(reply)).toBe('PermissionDenied');
    }
    expect(approve).not.toHaveBeenCalled();
    await expect(all(viewOf([0], { approve }).authorizeAndBuild(request))).rejects.toThrow('The user denied');
    expect(approve).toHaveBeenCalledOnce();
  });

  it('ends a quiet stream as soon as it changes', async () => {
    const listeners = new Set();
    const onGrantChange = (_origin, listener) => (listeners.add(listener), () => listeners.delete(listener));
    const stream = viewOf([1], { onGrantChange }).transactionInfo({}, { headers: { 'gloam-follow': 'true' } });
    const replies = stream[Symbol.asyncIterator]();
    while ((await replies.next()).value.txInfo);
    const next = replies.next();
    listeners.forEach(listener => listener(new GloamError('permission_denied', 'Narrowed.')));
    await expect(next).rejects.toMatchObject({ code: Code.PermissionDenied, rawMessage: 'Narrowed.' });
    expect(listeners.size).toBe(0);
  });

  it('knows whom the wallet has paid, and does not count itself', async () => {
    const outputs = (await all(chain.trader.view.transactionInfo({})))
      .flatMap(({ txInfo }) => txInfo.view.bodyView.actionViews)
      .flatMap(({ actionView }) => (actionView.case === 'output' && actionView.value.outputView.value.note) || []);
    const strangers = outputs.flatMap(({ address: { addressView } }) =>
      addressView.case === 'opaque' ? formatAddress(addressView.value.address) : [],
    );
    expect(strangers.length).toBeGreaterThan(0);
    const paid = [...(await recentlyPaid(chain.trader.wallet))].filter(address => address.startsWith('penumbra1'));
    expect(new Set(paid)).toEqual(new Set(strangers));
  });
});
