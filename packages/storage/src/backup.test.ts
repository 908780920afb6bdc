import { createHash } from 'node:crypto';
import { GloamError } from '@gloam/protocol';
import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { DamagedBackup, formatBackup, parseBackup } from './backup.ts';
import { importSealingKey, seal } from './seal.ts';
import { phrasesOf, someContents, someWallet } from './test-support/contents.ts';
import { LIMITS } from './vault-contents.ts';
import { createVault, DamagedVault, NewerVault, readVault, writeVault } from './vault.ts';

const contents = someContents();
let vault, key, text;

beforeAll(async () => {
  ({ vault, key } = await createVault('a long password', contents, phrasesOf(contents.wallets)));
  text = formatBackup(vault);
});

const utf8 = string => Buffer.from(string);
const utf16 = string => Buffer.from(string, 'utf16le');

/** As someone would write it who knows the format. */
function forged(changes) {
  const { argon2id, sealedKey, sealedContents, sealedPhrases } = { ...vault, ...changes };
  const fields = [argon2id.memoryKiB, argon2id.passes, argon2id.lanes, argon2id.salt, sealedKey, sealedContents];
  fields.push(...Object.entries(sealedPhrases).flat());
  return utf8(
    formatBackup({ ...vault, ...changes, checksum: createHash('sha256').update(fields.join(' ')).digest('hex') }),
  );
}

it.each([
  ['as it was saved', () => utf8(text)],
  ['with a byte-order mark', () => utf8(`\ufeff${text}`)],
  ['with two byte-order marks', () => utf8(`\ufeff\ufeff${text}`)],
  ['with CRLF', () => utf8(text.replaceAll('\n', '\r\n'))],
  ['with CR alone', () => utf8(text.replaceAll('\n', '\r'))],
  ['in UTF-16 LE with CRLF', () => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['in UTF-16 BE', () => utf16(`\ufeff${text}`).swap16()],
  ['in UTF-16 LE with no mark', () => utf16(text)],
  ['in UTF-16 BE with no mark', () => utf16(text).swap16()],
  ['wrapped by a mail program', () => utf8(text.replace(/.{60}/g, '$&\r\n').replaceAll('  ', '\u00a0'))],
  ['with its fields in another order', () => utf8(JSON.stringify({ ...vault, kind: 'gloam-backup' }))],
])('reads a backup %s', (_, bytes) => expect(parseBackup(bytes())).toEqual(vault));

it.each([
  ['an empty file', () => utf8(' \n'), 'is empty'],
  ['other JSON', () => utf8('{"version":3,"crypto":{}}'), 'not a Gloam backup'],
  ['a picture', () => Buffer.from('89504e470d0a1a0a', 'hex'), 'not a Gloam backup'],
  ['half a backup', () => utf8(text.slice(0, text.length / 2)), 'damaged or cut short'],
  ['deep nesting', () => utf8(`{"kind":"gloam-backup","format":${'['.repeat(1e6)}`), 'damaged or cut short'],
  ['a huge file', () => Buffer.alloc(8 * 2 ** 20 + 1, ' '), 'over 8 MiB'],
  ['a newer format', () => utf8('{"kind":"gloam-backup","format":3}'), 'newer Gloam'],
])('names the cause when given %s', (_, bytes, message) => expect(() => parseBackup(bytes())).toThrow(message));

it('takes a cost within its bounds, and refuses any other before deriving a key', () => {
  const withCost = cost => forged({ argon2id: { ...vault.argon2id, ...cost } });
  const highest = { memoryKiB: 256 * 1024, passes: 8, lanes: 4 };
  expect(parseBackup(withCost(highest)).argon2id).toMatchObject(highest);
  for (const [name, max] of Object.entries(highest)) {
    for (const value of [max + 1, vault.argon2id[name] - 1, max - 0.5, String(max), 2 ** 53, null]) {
      expect(() => parseBackup(withCost({ [name]: value })), `${name} ${value}`).toThrow(DamagedBackup);
    }
  }
  expect(() => parseBackup(withCost({ salt: 'AAAA' }))).toThrow(DamagedBackup);
});

it('reads the fullest vault that the limits allow, even in UTF-16', async () => {
  const name = '𝒜'.repeat(LIMITS.nameLength);
  const many = (length, item) => Array.from({ length }, (_, i) => item(i));
  const accounts = many(LIMITS.accounts, i => ({ index: 2 ** 32 - 1 - i, name }));
  const full = someContents(
    many(LIMITS.wallets, () => someWallet(name, { accounts })),
    {
      contacts: many(LIMITS.contacts, () => ({ name, address: 'p'.repeat(143) })),
      farContacts: many(LIMITS.farContacts, () => ({ name, address: 'p'.repeat(128) })),
    },
  );
  Object.assign(full.wallets[0], {
    notes: Object.fromEntries(many(LIMITS.notes, i => [String(i).padStart(70, '0'), '𝒜'.repeat(LIMITS.noteLength)])),
    requests: many(LIMITS.requests, time => ({ link: 'l'.repeat(1600), denom: 'upenumbra', chainId: 'chain', time })),
  });
  const phrases = new Map(full.wallets.map(({ fullViewingKey }) => [fullViewingKey, 'w'.repeat(24 * 9)]));
  expect(await readVault(parseBackup(utf16(formatBackup(await writeVault(vault, key, full, phrases)))), key)).toEqual(
    full,
  );
});

function expectSameOrRefused(bytes) {
  let parsed;
  try {
    parsed = parseBackup(bytes);
  } catch (error) {
    return void expect(error).toBeInstanceOf(GloamError);
  }
  expect(parsed).toEqual(vault);
}

it('gives the same vault or a coded error, whatever happens to the bytes', () => {
  const splice = fc.tuple(fc.nat(), fc.nat(40), fc.uint8Array({ maxLength: 4 }));
  const property = fc.property(fc.boolean(), fc.array(splice, { minLength: 1, maxLength: 3 }), (isWide, splices) => {
    const bytes = [...(isWide ? utf16 : utf8)(text)];
    for (const [at, count, put] of splices) bytes.splice(at % bytes.length, count, ...put);
    expectSameOrRefused(Uint8Array.from(bytes));
  });
  fc.assert(property, { numRuns: 2000 });
  fc.assert(fc.property(fc.uint8Array(), expectSameOrRefused));
});

it('notices a change to any one character', () => {
  for (let at = 0; at < text.length; at++) {
    if (/\s/.test(text[at])) continue;
    expect(() => parseBackup(utf8(text.slice(0, at) + (text[at] === '0' ? '1' : '0') + text.slice(at + 1)))).toThrow(
      GloamError,
    );
  }
});

/** The path of every value inside a JSON value. */
const pathsOf = value =>
  typeof value === 'object'
    ? Object.entries(value).flatMap(([name, inner]) => [[name], ...pathsOf(inner).map(path => [name, ...path])])
    : [];

function withValue(original, path, value) {
  const copy = structuredClone(original);
  path.slice(0, -1).reduce((inner, name) => inner[name], copy)[path.at(-1)] = value;
  return copy;
}

it('gives the same vault or a coded error, whatever JSON a field holds', () => {
  const property = fc.property(fc.constantFrom(...pathsOf(vault)), fc.jsonValue(), (path, value) =>
    expectSameOrRefused(utf8(formatBackup(withValue(vault, path, value)))),
  );
  fc.assert(property, { numRuns: 1000 });
  expect(() => parseBackup(forged({ format: 3 }))).toThrow(NewerVault);
});

it('refuses sealed contents in which any field has another type', async () => {
  const typeOf = value => (Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value);
  const sealingKey = await importSealingKey(key);
  const property = fc.asyncProperty(fc.constantFrom(...pathsOf(contents)), fc.jsonValue(), async (path, value) => {
    fc.pre(typeOf(value) !== typeOf(path.reduce((inner, name) => inner[name], contents)));
    const sealed = await seal(sealingKey, 'vault/contents', utf8(JSON.stringify(withValue(contents, path, value))));
    const parsed = parseBackup(forged({ sealedContents: Buffer.from(sealed).toString('base64') }));
    await expect(readVault(parsed, key)).rejects.toThrow(DamagedVault);
  });
  await fc.assert(property, { numRuns: 300 });
});
