// Once a browser has closed, searches its profile for anything private, and its network log for any host but its nodes.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EXTENSION_ORIGIN } from '@gloam/extension/contracts/origin';
import { expect } from '@playwright/test';
import { eventLogOf } from './event-log.ts';

/** Shorter text turns up in any profile by chance. */
const SHORTEST = 8;
const LOOPBACK = /(?:127\.0\.0\.1|localhost):\d+/;
/** The last is an asset's id in the URL of one of the wallet's screens. */
const ADDRESS_OR_KEY =
  /penumbra(?:compat1|fullviewingkey|spendkey)?1[02-9ac-hj-np-z]{60}|page\.html#[\w/?&=]{1,40}[\da-f]{64}/;

/** A search box may be given an asset's name, which is public and is in the extension's own files. */
const PUBLIC_NAMES = ['test_usd', 'OSMO.ch4'];

/** Runs in each page. Reports what is typed into the wallet, and the phrases and memos that it shows. */
function report(origin) {
  if (location.origin !== origin || window.isReporting) return;
  window.isReporting = true;
  const tell = text => console.debug(`private:${text}`);
  addEventListener(
    'input',
    ({ target }) => target.matches('textarea, input:not([type=file], [type=radio])') && tell(target.value),
    true,
  );
  addEventListener(
    'click',
    () => {
      for (const list of document.querySelectorAll('.words'))
        tell([...list.children].map(word => word.textContent).join(' '));
      for (const memo of document.querySelectorAll('[aria-label=Memo] .memo')) tell(memo.textContent);
    },
    true,
  );
}

/** The log may hold short words and places in the source. An amount, an id, an address or a key is neither. */
function leaksInLog(entries, texts) {
  const isHarmless = ({ time: _time, description, error = { name: '', stack: [] }, ...rest }) =>
    Object.keys(rest).length === 0 &&
    `${description} ${error.name}`.split(' ').every(word => /^\D{0,40}$/.test(word)) &&
    /^(\D{0,24}|\d{1,2})$/.test(error.code ?? '') &&
    error.stack.every(place => /^[\w.-]{1,50}\.js:\d+:\d+$/.test(place)) &&
    !texts.some(text => description.includes(text));
  return entries.filter(entry => !isHarmless(entry));
}

const stringsIn = value => (typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(stringsIn));

function requestedHosts(netLog) {
  const requests = readFileSync(netLog, 'utf8')
    .split('\n')
    .filter(line => line.includes(`"initiator":"${EXTENSION_ORIGIN}"`));
  return new Set(requests.flatMap(line => /"url":"https?:\/\/([^/"]+)/.exec(line)?.[1] ?? []));
}

function leaksIn(profile, texts, keys) {
  const needles = [
    ...[...texts, ...keys].flatMap(text =>
      ['utf8', 'latin1', 'utf16le'].map(encoding => [text, Buffer.from(text, encoding)]),
    ),
    ...keys.map(key => [key, Buffer.from(key, 'base64')]),
  ];
  return readdirSync(profile, { recursive: true, withFileTypes: true }).flatMap(file => {
    if (!file.isFile()) return [];
    const bytes = readFileSync(join(file.parentPath, file.name));
    const found = needles.filter(([, needle]) => bytes.includes(needle)).map(([text]) => text);
    const patterned = ADDRESS_OR_KEY.exec(bytes.toString('latin1').replaceAll('\0', '')) ?? [];
    return [...found, ...patterned].map(text => `${text} in ${join(file.parentPath, file.name).slice(profile.length)}`);
  });
}

export function createAudit(options) {
  const folder = mkdtempSync(join(tmpdir(), 'gloam-audit-'));
  const profile = options.profile ?? join(folder, 'profile');
  const netLog = join(folder, 'net.json');
  const told = new Set();
  let keys = [];
  let log = [];
  return {
    options: { ...options, profile, args: [...(options.args ?? []), `--log-net-log=${netLog}`] },
    /** For what reaches the wallet without being typed. */
    tell: (...texts) => texts.forEach(text => told.add(text)),
    async watch(context, home) {
      context.on(
        'console',
        message => message.text().startsWith('private:') && told.add(message.text().slice(8).trim()),
      );
      await context.addInitScript(report, EXTENSION_ORIGIN);
      await home.evaluate(report, EXTENSION_ORIGIN);
    },
    /** The keys are in memory only while the browser runs. */
    async beforeClose(context) {
      const session = await context
        .serviceWorkers()
        .at(-1)
        ?.evaluate(() => chrome.storage.session.get(['vaultKey', 'viewing']))
        .catch(() => undefined);
      log = await eventLogOf(context);
      keys = stringsIn(session).filter(text => /^[\w+/]{43,}={0,2}$/.test(text));
    },
    check() {
      const nodes = [...told].flatMap(text => LOOPBACK.exec(text) ?? []);
      const texts = [...told].filter(
        text => text.length >= SHORTEST && !LOOPBACK.test(text) && !PUBLIC_NAMES.includes(text),
      );
      const hosts = [...requestedHosts(netLog)];
      expect(
        hosts.filter(host => !nodes.includes(host)),
        'hosts that the user did not choose',
      ).toEqual([]);
      expect(leaksIn(profile, texts, keys), 'private data in the profile').toEqual([]);
      expect(leaksInLog(log, texts), 'private data in the event log').toEqual([]);
      // No search can come up empty by looking in the wrong place.
      if (keys.length > 0) {
        expect(log).not.toEqual([]);
        expect(hosts).not.toEqual([]);
        expect(texts).not.toEqual([]);
        expect(leaksIn(profile, ['sealedContents'], [])).not.toEqual([]);
      }
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
