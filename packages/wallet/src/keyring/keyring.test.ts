// The real keyring, vault and second copy, over stores whose writes can be refused.
import 'fake-indexeddb/auto';
import { readFileSync } from 'node:fs';
import { TEST_ACCOUNTS } from '@gloam/devnet';
import {
  addWallet,
  clearVault,
  DamagedVault,
  NewerVault,
  NotSaved,
  parseBackup,
  vaultCondition,
  WrongPassword,
} from '@gloam/storage';
import { secondCopy } from '@gloam/storage/indexed-db';
import { memoryStore } from '@gloam/storage/test-support/memory';
import { phrasesOf, someContents, someWallet } from '@gloam/storage/test-support/contents';
import { IDBFactory } from 'fake-indexeddb';
import { openDB } from 'idb';
import { afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { Locked } from '../locked.ts';
import { createKeyring } from './keyring.ts';
import { createSession } from './session.ts';

// The same password and salt are stretched many times over, so each real result is kept.
vi.mock('hash-wasm', async original => {
  const { argon2id } = await original();
  const results = {};
  return { argon2id: options => (results[JSON.stringify(options)] ??= argon2id(options)) };
});

const OLD = 'the old password';
const NEW = 'the new password';
const contents = someContents();
const added = someWallet('Second');
const add = wallet => keyring.update(known => addWallet(known, wallet), phrasesOf([wallet]));
const addSecond = () => add(added);
const create = password => keyring.create(password, contents, phrasesOf(contents.wallets));

let local, session, snapshot, keyring, copies;
let writes = 0;
let refuses = () => false;

function beforeWrite() {
  if (refuses(writes++)) throw new DOMException('The disk is full.', 'QuotaExceededError');
}
const refusable =
  write =>
  async (...args) => {
    beforeWrite();
    return write(...args);
  };

/** A new keyring on stores that hold this, as when the app starts. */
function start(values) {
  const stores = { local: memoryStore(beforeWrite), session: memoryStore(beforeWrite) };
  [local, session] = ['local', 'session'].map(name =>
    Object.assign(stores[name].values, structuredClone(values[name])),
  );
  const slot = { ...secondCopy, write: refusable(secondCopy.write), clear: refusable(secondCopy.clear) };
  const now = () => Date.now();
  keyring = createKeyring({ ...stores, secondCopy: slot }, createSession(stores.session, now), now);
  ({ copies } = keyring);
}

function empty() {
  refuses = () => false;
  vi.stubGlobal('indexedDB', new IDBFactory());
  start({});
}

async function reset(values = snapshot) {
  empty();
  start(values);
  await secondCopy.write(local.vault);
}

beforeAll(async () => {
  empty();
  await create(OLD);
  snapshot = structuredClone({ local, session });
});
beforeEach(() => reset());
afterEach(() => vi.useRealTimers());

const succeeds = promise =>
  promise.then(
    () => true,
    () => false,
  );

const FAULTS = {
  'the service worker dies before': at => write => write >= at,
  'storage refuses': at => write => write === at,
};

/** Runs `change` with the fault at its first write, then at its second, until a run meets no fault. */
async function atEveryWrite(fault, change, check, prepare = reset) {
  for (let at = 0; ; at++) {
    await prepare();
    writes = 0;
    refuses = FAULTS[fault](at);
    const wasAcknowledged = await succeeds(change());
    const wasMet = writes > at;
    refuses = () => false;
    await check(wasAcknowledged);
    if (!wasMet) return at;
  }
}

describe.each(Object.keys(FAULTS))('when %s any one write', fault => {
  const wasOnlyRefused = fault === 'storage refuses';

  it('a change of password leaves one password that works', async () => {
    const seen = new Set();
    await atEveryWrite(
      fault,
      () => keyring.changePassword(OLD, NEW),
      async wasAcknowledged => {
        await succeeds(keyring.resume());
        if (await keyring.isUnlocked()) expect(await keyring.contents()).toEqual(contents);
        start({ local });
        const works = { [OLD]: await succeeds(keyring.unlock(OLD)), [NEW]: await succeeds(keyring.unlock(NEW)) };
        expect(works[OLD]).toBe(!works[NEW]);
        if (wasAcknowledged || wasOnlyRefused) expect(works[NEW]).toBe(wasAcknowledged);
        expect(await keyring.contents()).toEqual(contents);
        expect(await secondCopy.read()).toEqual(local.vault);
        expect(await keyring.phrase(contents.activeId)).toBe('the secret words of First');
        seen.add(works[NEW]);
      },
    );
    expect(seen).toEqual(new Set([false, true]));
  });

  it('adding a wallet loses none, and the session serves the wallet that the vault calls active', async () => {
    const count = await atEveryWrite(fault, addSecond, async wasAcknowledged => {
      await succeeds(keyring.resume());
      if (!(await keyring.isUnlocked())) await keyring.unlock(OLD);
      const now = await keyring.contents();
      expect([contents, addWallet(contents, added)]).toContainEqual(now);
      if (wasAcknowledged || wasOnlyRefused) expect(now.wallets).toHaveLength(wasAcknowledged ? 2 : 1);
      expect(session.viewing.id).toBe(now.activeId);
      expect(await secondCopy.read()).toEqual(local.vault);
    });
    expect(count).toBe(3);
  });

  it('setting up leaves nothing, or a vault that opens', async () => {
    const check = async wasAcknowledged => {
      const condition = await vaultCondition(copies);
      if (wasAcknowledged || wasOnlyRefused) expect(condition).toBe(wasAcknowledged ? 'whole' : 'empty');
      if (condition === 'empty') return;
      await (condition === 'whole' ? keyring.unlock(OLD) : keyring.unlockSecondCopy(OLD));
      expect(await keyring.contents()).toEqual(contents);
    };
    expect(await atEveryWrite(fault, () => create(OLD), check, empty)).toBe(3);
  });

  it('a vault of format 1 opens whole, and is in format 2 after the next unlock at the latest', async () => {
    const vault = parseBackup(readFileSync(new URL('../../../../e2e/formats/v1/backup.json', import.meta.url)));
    const unlock = () => keyring.unlock('gloam test wallet');
    async function check() {
      start({ local });
      await unlock();
      expect([local.vault.format, await secondCopy.read()]).toEqual([2, local.vault]);
      expect(await keyring.phrase((await keyring.contents()).wallets[0].id)).toBe(TEST_ACCOUNTS[0].phrase);
    }
    expect(await atEveryWrite(fault, unlock, check, () => reset({ local: { vault } }))).toBe(3);
  });

  it('turning to the second copy keeps the damaged vault, and can be done again', async () => {
    const damage = () => reset().then(() => (local.vault = 'damaged'));
    const check = async () => {
      if ((await vaultCondition(copies)) === 'recoverable') await keyring.unlockSecondCopy(OLD);
      expect(local.vault).toEqual(snapshot.local.vault);
      expect(Object.values(local)).toContainEqual({ damaged: 'damaged' });
    };
    expect(await atEveryWrite(fault, () => keyring.unlockSecondCopy(OLD), check, damage)).toBe(3);
  });
});

it('says that a refused write changed nothing', async () => {
  refuses = () => true;
  await expect(addSecond()).rejects.toThrow(NotSaved);
});

it('keeps every one of many changes that are made at once', async () => {
  const names = ['A', 'B', 'C', 'D', 'E'];
  await Promise.all(names.map(name => add(someWallet(name))));
  expect((await keyring.contents()).wallets.map(({ name }) => name)).toEqual(['First', ...names]);
});

it('seals later wallets under a key that the old password never opened', async () => {
  await keyring.changePassword(OLD, NEW);
  await addSecond();
  expect(session.vaultKey).not.toBe(snapshot.session.vaultKey);
  start({ local, session: snapshot.session });
  await expect(keyring.contents()).rejects.toThrow(Locked);
});

const flip = text => `${text.slice(0, 8)}${text[8] === 'A' ? 'B' : 'A'}${text.slice(9)}`;

it.each([
  ['a changed sealed key', vault => ({ ...vault, sealedKey: flip(vault.sealedKey) })],
  ['changed contents', vault => ({ ...vault, sealedContents: flip(vault.sealedContents) })],
  ['a changed salt', vault => ({ ...vault, argon2id: { ...vault.argon2id, salt: flip(vault.argon2id.salt) } })],
  ['half its text', vault => JSON.stringify(vault).slice(0, 700)],
  ['null in its place', () => null],
])('never overwrites a vault with %s, and offers the second copy', async (_, damage) => {
  await addSecond();
  const damaged = (local.vault = damage(local.vault));
  expect(await vaultCondition(copies)).toBe('recoverable');
  await expect(keyring.update(known => known)).rejects.toThrow(Locked);
  await expect(keyring.unlock(OLD)).rejects.toThrow(DamagedVault);
  await expect(create(NEW)).rejects.toThrow(DamagedVault);
  await expect(keyring.unlockSecondCopy(NEW)).rejects.toThrow(WrongPassword);
  expect(local).toEqual({ vault: damaged });

  await keyring.unlockSecondCopy(OLD);
  expect(await keyring.contents()).toEqual(addWallet(contents, added));
  expect(Object.values(local)).toContainEqual({ damaged });
});

it('offers the second copy, and not a fresh start, when Chrome has lost all of its storage', async () => {
  start({});
  expect(await vaultCondition(copies)).toBe('recoverable');
  await keyring.unlockSecondCopy(OLD);
  expect(await keyring.contents()).toEqual(contents);
});

it('keeps both damaged copies when the user starts over', async () => {
  local.vault = 'damaged';
  await secondCopy.write('damaged too');
  expect(await vaultCondition(copies)).toBe('damaged');
  await clearVault(copies);
  expect(await vaultCondition(copies)).toBe('empty');
  expect(Object.values(local)).toEqual([{ damaged: 'damaged too' }, { damaged: 'damaged' }]);
});

it('mends a damaged second copy on unlocking', async () => {
  await secondCopy.write('damaged');
  await keyring.unlock(OLD);
  expect(await secondCopy.read()).toEqual(local.vault);
});

it.each([
  ['vault', () => (local.vault = { format: 3, unknown: 'field' })],
  ['second copy', () => secondCopy.write({ format: 3, unknown: 'field' })],
  ['database for the second copy', async () => (await openDB('vault-copy', 2)).close()],
])('refuses a newer %s and leaves it untouched', async (_, upgrade) => {
  await upgrade();
  writes = 0;
  expect(await vaultCondition(copies)).toBe('newer');
  await expect(keyring.unlock(OLD)).rejects.toThrow(NewerVault);
  await expect(keyring.unlockSecondCopy(OLD)).rejects.toThrow(NewerVault);
  await expect(create(OLD)).rejects.toThrow(NewerVault);
  await expect(keyring.changePassword(OLD, NEW)).rejects.toThrow(NewerVault);
  await expect(clearVault(copies)).rejects.toThrow(NewerVault);
  expect(writes).toBe(0);
});

it('is locked from its deadline on, though no alarm has rung', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  await keyring.unlock(OLD);
  vi.setSystemTime(Date.now() + 15 * 60_000 - 1);
  expect(await keyring.contents()).toEqual(contents);
  vi.setSystemTime(Date.now() + 1);
  await expect(keyring.contents()).rejects.toThrow(Locked);
});
