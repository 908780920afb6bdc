// Every method under each kind of grant. Each request is one that the wallet answers in full when it is allowed to.
import { MethodKind } from '@bufbuild/protobuf';
import { Code, ConnectError } from '@connectrpc/connect';
import { TEST_ACCOUNTS } from '@gloam/devnet';
import { HISTORY_TIP, startAfterHistory } from '@gloam/devnet/test-support/history';
import { bech32mAddress } from '@penumbra-zone/bech32m/penumbra';
import { pay, UM } from '@gloam/protocol/test-support/wallet';
import { FULL_GRANT, ruleOf, SERVICES } from '@gloam/services';
import { all, base64, failureOf } from '@gloam/services/test-support/services';
import { CustodyService, jsonOptions, ViewService } from '@penumbra-zone/protobuf';
import { afterAll, expect, it } from 'vitest';
import { closeProver, PASSWORD, startWallet, until } from './test-support/node-wallet.ts';

const METHODS = SERVICES.flatMap(service => Object.keys(service.methods).map(name => ({ service, name })));
const OWN_METHODS = METHODS.filter(({ service }) => service === ViewService || service === CustodyService);

const devnet = await startAfterHistory();
const rig = await startWallet({ url: devnet.url, phrase: TEST_ACCOUNTS[0].phrase });
afterAll(() => rig.close().then(devnet.stop).then(closeProver));
await rig.untilSynced(HISTORY_TIP);
await rig.commands.setAutoLock({ minutes: 1440 });

const only = (...accounts) => ({ accounts, canSign: true });
const GRANTS = {
  whole: FULL_GRANT,
  viewing: { accounts: 'all', canSign: false },
  0: only(0),
  1: only(1),
  2: only(2),
  changing: only(1),
};
const sites = { none: rig.clientsFor('https://none.example') };
for (const [name, grant] of Object.entries(GRANTS))
  sites[name] = await rig.connect(`https://site-${name}.example`, grant);
rig.user.approveAll({ password: PASSWORD });

const notes = (await all(rig.view.notes({ includeSpent: true }))).map(({ noteRecord }) => noteRecord);
const historyOf = async ({ view }) => (await all(view.transactionInfo({}))).map(({ txInfo }) => txInfo);
const history = await historyOf(rig);
const actionsIn = ({ transaction }, kind) =>
  transaction.body.actions.flatMap(({ action }) => (action.case === kind ? action.value : []));
const { swap } = await rig.view.swapByCommitment({
  swapCommitment: history.flatMap(info => actionsIn(info, 'swap'))[0].body.payload.commitment,
});
const addressOf = async account => (await rig.view.addressByIndex({ addressIndex: { account } })).address;
const { fullViewingKey } = await sites.whole.custody.exportFullViewingKey({});
const { walletId } = await rig.view.walletId({});

/** A signed plan holds its notes for a while, and its account needs them to plan again. */
const freeNotes = () =>
  until(async () => {
    const holding = (await rig.pending()).filter(({ doubt }) => doubt !== 'kept');
    if (holding.length > 0 && holding.every(({ status }) => status === 'with site')) rig.pass(10_000);
    return holding.length === 0;
  });

/** The fields of every method's request, about one account. */
async function requestAbout(account) {
  const { noteCommitment, nullifier } = notes.find(note => note.heightSpent && note.addressIndex.account === account);
  const { id, transaction } = history.find(info =>
    actionsIn(info, 'spend').some(({ body }) => body.nullifier.equals(nullifier)),
  );
  const payment = { source: { account }, outputs: [pay(1)] };
  const { plan } = await rig.view.transactionPlanner(payment);
  const keys = {
    identityKey: { ik: fullViewingKey.inner.slice(0, 32) },
    governanceKey: { gk: fullViewingKey.inner.slice(0, 32) },
  };
  const { data: authorizationData } = await sites.whole.custody.authorize({ plan });
  await all(sites.whole.view.witnessAndBuild({ transactionPlan: plan, authorizationData }));

  await freeNotes();
  return {
    noteCommitment,
    nullifier,
    id,
    transaction,
    plan,
    transactionPlan: plan,
    authorizationData,
    ...payment,
    includeSpent: true,
    includeInactive: true,
    awaitDetection: false,
    votableAtHeight: 400n,
    epochIndex: 4n,
    assetId: UM,
    addressIndex: { account },
    address: await addressOf(account),
    swapCommitment: swap.swapCommitment,
    validatorDefinition: { ...keys, consensusKey: new Uint8Array(32) },
    validatorVote: { ...keys, vote: { vote: 1 }, reason: {} },
  };
}

/** `{ replies }`, or the wallet's refusal as `{ code, message }`. */
async function call(site, { service, name }, request) {
  const ending = new AbortController();
  const reply = site.client(service)[name](request, { signal: ending.signal });
  try {
    if (service.methods[name].kind === MethodKind.Unary) return { replies: [await reply] };
    return {
      replies: name === 'statusStream' ? [(await reply[Symbol.asyncIterator]().next()).value] : await all(reply),
    };
  } catch (error) {
    if (!(error instanceof ConnectError)) throw error;
    return { code: Code[error.code], message: error.rawMessage };
  } finally {
    ending.abort();
  }
}

/** The code of each method that does not answer. The planner goes first, before a signature holds the notes. */
async function refusals(site, request, methods = OWN_METHODS) {
  const refused = {};
  await freeNotes();
  for (const method of methods.toSorted(
    (a, b) => (b.name === 'transactionPlanner') - (a.name === 'transactionPlanner'),
  )) {
    const { code } = await call(site, method, request);
    if (code) refused[method.name] = code;
  }
  return refused;
}
const denied = names => Object.fromEntries(names.map(name => [name, 'PermissionDenied']));
const about = [await requestAbout(0), await requestAbout(1)];

it('has a rule for every method of every service', () => {
  expect(METHODS.length).toBeGreaterThan(100);
  expect(METHODS.filter(({ service, name }) => !ruleOf(service, name))).toEqual([]);
});

it('lets a full grant have an answer from every method', async () => {
  expect(await refusals(sites.whole, about[0])).toEqual({});
});

it('needs a grant for every method of every service', async () => {
  expect(await refusals(sites.none, about[0])).toEqual(denied(OWN_METHODS.map(({ name }) => name)));
  for (const method of METHODS.filter(each => !OWN_METHODS.includes(each)))
    expect(await call(sites.none, method, {}), method.name).toMatchObject({ code: 'PermissionDenied' });
});

const SIGNING = ['authorize', 'authorizeAndBuild', 'witness', 'witnessAndBuild'];
const AS_VALIDATOR = ['authorizeValidatorDefinition', 'authorizeValidatorVote'];

it('lets a grant to view cover all but signing, building and sending', async () => {
  expect(await refusals(sites.viewing, about[0])).toEqual(
    denied([...SIGNING, ...AS_VALIDATOR, 'broadcastTransaction']),
  );
});

it("lets a grant of one account cover neither the wallet's keys nor anything of another account", async () => {
  const wholeWallet = denied([...AS_VALIDATOR, 'exportFullViewingKey', 'transparentAddress', 'walletId']);
  expect(await refusals(sites[1], about[1])).toEqual({ ...wholeWallet, swapByCommitment: 'NotFound' });
  const { opened } = rig.user;
  expect(await refusals(sites[1], about[0])).toEqual({
    ...wholeWallet,
    ...denied([...SIGNING, 'addressByIndex', 'confirmAddress', 'ephemeralAddress', 'transactionPlanner']),
    noteByCommitment: 'NotFound',
    swapByCommitment: 'NotFound',
  });
  expect(rig.user.opened).toBe(opened);
});

it.each([1, 2])(
  "lets no reply or error give account %i's site another account's notes, swaps or tokens",
  async account => {
    const foreign = notes.filter(({ addressIndex }) => addressIndex.account !== account);
    const tokens = (await all(rig.view.assets({})))
      .map(({ denomMetadata }) => denomMetadata.base)
      .filter(base => /^(lpnft|uunbonding)_/.test(base));
    const secrets = [
      ...[...foreign.map(({ note }) => note), swap.swap].map(({ rseed }) => base64({ inner: rseed })),
      base64(walletId),
      ...tokens,
    ];
    expect([foreign.length < notes.length, tokens.length]).toEqual([true, 2]);

    async function leaksTo(site) {
      const { swapCommitment } = swap;
      const reading = Object.keys(ViewService.methods).filter(name => !SIGNING.includes(name));
      const questions = [
        ...reading.flatMap(name =>
          [...about, { ...about[0], addressIndex: undefined, assetId: undefined }].map(request => [name, request]),
        ),
        // A site can read every id and commitment from the chain, and ask about each.
        ...history.map(({ id }) => ['transactionInfoByHash', { id }]),
        ...notes.map(({ noteCommitment }) => ['noteByCommitment', { noteCommitment }]),
        ['transactionPlanner', { source: { account }, swapClaims: [{ swapCommitment }] }],
      ];
      let text = '';
      for (const [name, request] of questions) {
        const { replies = [], code, message } = await call(site, { service: ViewService, name }, request);
        expect(code, `${name}: ${message}`).not.toBe('Internal');
        text += [message, ...replies.map(reply => reply.toJsonString(jsonOptions))].join();
      }
      return secrets.filter(secret => text.includes(secret));
    }
    await freeNotes();
    expect(await leaksTo(sites[account])).toEqual([]);
    expect(await leaksTo(sites.whole)).toEqual(secrets);
  },
);

it('shows a payment between two accounts as each would see one with a stranger', async () => {
  const owners = ({ summary }) => summary.effects.map(({ address }) => address.addressView.value.index?.account);
  const transfer = history.find(info => owners(info).includes(0) && owners(info).includes(2));
  const received = await historyOf(sites[2]);
  const sent = await historyOf(sites[0]);
  const [asPayee, asPayer] = [received, sent].map(infos => infos.find(({ id }) => id.equals(transfer.id)));

  expect(received.length).toBeLessThan(history.length);
  expect(owners(asPayee)).toEqual([2]);
  expect(asPayee.view.bodyView.memoView.memoView.value.plaintext.returnAddress.addressView.case).toBe('opaque');
  expect(new Set(owners(asPayer))).toEqual(new Set([0, undefined]));
  expect(new Set(received.flatMap(owners))).not.toContain(0);
});

it("gives an account's own balances, and takes another's addresses and nullifiers for a stranger's", async () => {
  const { view } = sites[1];
  expect(await all(view.balances({}))).toEqual(await all(rig.view.balances({ accountFilter: { account: 1 } })));
  expect((await view.indexByAddress(about[1])).addressIndex.account).toBe(1);
  expect((await view.indexByAddress(about[0])).addressIndex).toBeUndefined();
  expect([(await rig.view.nullifierStatus(about[0])).spent, (await view.nullifierStatus(about[0])).spent]).toEqual([
    true,
    false,
  ]);
  const planning = sites[0].view.transactionPlanner({ ...about[0], memo: { returnAddress: about[1].address } });
  await expect(planning).rejects.toThrow('does not belong to this wallet');
});

it('ends a quiet stream as soon as its grant changes', async () => {
  const stream = sites.changing.view.transactionInfo({}, { headers: { 'gloam-follow': 'true' } });
  const replies = stream[Symbol.asyncIterator]();
  while ((await replies.next()).value.txInfo);
  const ended = failureOf(replies.next());
  await rig.commands.changeGrant({ origin: 'https://site-changing.example', grant: only(2) });
  expect(await ended).toBe('PermissionDenied');
});

it('warns of a new recipient, and not of one whom the wallet has paid', async () => {
  async function warnings(address) {
    const { plan } = await rig.view.transactionPlanner({ outputs: [{ ...pay(1), address: { altBech32m: address } }] });
    await sites.whole.custody.authorize({ plan });
    return rig.user.last.summary.warnings.map(({ text }) => text).join();
  }
  rig.holdProofs();
  expect(await warnings(TEST_ACCOUNTS[2].address)).toContain('not in your contacts');
  for (const known of [TEST_ACCOUNTS[1].address, bech32mAddress(about[1].address)])
    expect(await warnings(known)).not.toContain('not in your contacts');
});
