import { expect, it, test } from 'vitest';
import { formatAddress } from '../address.ts';
import { formatValue, STAKING_TOKEN } from '../assets.ts';
import { mostRecipients } from '../plan/limits.ts';
import { assetCatalog } from '../registry/catalog.ts';
import { BOB, CAROL, noteOf, pay } from '../test-support/wallet.ts';
import { planIn, world } from '../test-support/world.ts';
import { readPayees } from './list.ts';
import { textOfList } from './rows.ts';

const [bob, carol] = [BOB, CAROL].map(formatAddress);
const { all: assets } = assetCatalog({ labels: [] }, ['ugm']);
const options = { asset: STAKING_TOKEN, assets, contacts: [{ name: 'Zoë', address: carol }] };
const read = (text, more) => readPayees(typeof text === 'string' ? text : textOfList(text), { ...options, ...more });
const told = ({ payees }) =>
  payees.map(({ address, value }) => `${address === bob ? 'bob' : 'carol'} ${formatValue(value)}`);

test.each([
  ['typed with commas', `${bob}, 1250.5\nZoë, 2, gm`],
  ['typed with spaces', `${bob} 1 250,5\n\nzoe 2 gm\n`],
  ['with semicolons and decimal commas', `Adresse;Betrag;Währung\r\n${bob};1.250,50;UM\r\n;;\r\n${carol};2,00;GM\r\n`],
  ['with tabs, and the amount first', `1250.5\t${bob}\n2 gm\t${carol}`],
  ['with quoted decimal commas', `address,amount,asset\n${bob},"1250,5",\n"${carol}","2","gm"`],
  [
    "with Excel's line, a title, other columns and a total",
    `sep=,\nPayroll,2026\n\nNo.,Name,Address,Amount,Asset\n1,"Smith, B",${bob},"1,250.50",UM\n2,Z,${carol},2,gm\nTotal,,,1252.5,`,
  ],
  ['with headings that Gloam does not know', `Kto|Ile\nB|${bob}|1250,5\nZ|${carol}|2|gm`],
  ['in UTF-16', Buffer.from(`\ufeff${bob}\t1250,5\r\nZoë\t2\tgm`, 'utf16le')],
  ["in Windows' encoding", Buffer.from(`${bob};1\u00a0250,5\rZoë;2;gm`, 'latin1')],
  ['in UTF-16 with no mark', Buffer.from(`${bob}\t1250,5\r\nZoë\t2\tgm`, 'utf16le')],
])('reads a list %s', (_, text) => {
  const list = read(text);
  expect(list.problems).toEqual([]);
  expect(told(list)).toEqual(['bob 1250.5 UM', 'carol 2 gm']);
});

test.each(['utf8', 'latin1'])('finds the column of assets under an accented heading in %s', encoding => {
  const { payees, problems } = read(Buffer.from(`Adresse;Betrag;Währung\r\n${bob};300;EUR\r\n`, encoding));
  expect(payees).toEqual([]);
  expect(problems).toMatchObject([{ line: 2, text: expect.stringContaining('EUR') }]);
});

test('names each bad line, with its cause', () => {
  const lines = [
    `${bob.slice(0, -1)},1`,
    `${bob},1`,
    `${bob},`,
    `${bob},1,5`,
    `${bob},-1`,
    `${bob},0`,
    `${bob},1,USDT`,
    'Nobody,1',
    `${bob},${carol},1`,
    `${bob},1E+100`,
  ];
  expect(read(lines.join('\n')).problems.map(({ line, text }) => `${line} ${text}`)).toEqual(
    [
      /^1 .*cut off/,
      /^3 .*no amount/,
      /^4 Both “1” and “5”/,
      /^5 .*negative/,
      /^6 .*zero/,
      /^7 .*no asset called “USDT”/,
      /^8 .*not a Penumbra address/,
      /^9 .*more than one/,
      /^10 .*exponent/,
    ].map(pattern => expect.stringMatching(pattern)),
  );
  expect(read(`address,amount\n${bob},1,5`).problems).toMatchObject([
    { line: 2, text: expect.stringContaining('more cells') },
  ]);
});

test('asks which mark is the decimal one, and does not guess', () => {
  const text = `${bob};1,500\n${carol};2,5`;
  expect(read(text)).toMatchObject({ isAmbiguous: true, problems: [{ line: 1 }] });
  expect(told(read(text, { decimalMark: ',' }))[0]).toBe('bob 1.5 UM');
  expect(told(read(text, { decimalMark: '.' }))[0]).toBe('bob 1500 UM');
});

test("takes the asset from the amount's heading, and says what it leaves aside", () => {
  const list = read(`Bonus\nAddress;Amount (gm);Memo\n${bob};1;Thanks\n${bob};2;Again`);
  expect(told(list)).toEqual(['bob 1 gm', 'bob 2 gm']);
  expect(list.remarks).toEqual(
    [/title/, /one memo for all/, /Lines 3, 4 pay the same/].map(pattern => expect.stringMatching(pattern)),
  );
  expect(read(`Address;Amount (EUR)\n${bob};1`).problems[0].text).toContain('“EUR”');
});

test('refuses what is no list, quickly', () => {
  expect(() => read(Buffer.from('PK\x03\x04…'))).toThrow('Save it as CSV');
  expect(() => read(new Uint8Array(2 ** 20 + 1))).toThrow('over 1 MiB');
  expect(() => read('x,1\n'.repeat(5000))).toThrow('at most 2000');
  expect(() => read(`${bob},"1\n${bob},2`)).toThrow('never closed');
});

test('the most recipients that are said to fit do, and one more does not', async () => {
  const paying = count => planIn(world({ notes: [noteOf(900_000_000)] }), { outputs: Array(count).fill(pay(1)) });
  await paying(mostRecipients(1, 1));
  await expect(paying(mostRecipients(1, 1) + 2)).rejects.toThrow('96 KiB');
});

it('reads the exponents that spreadsheets save, and asks for a look at each', () => {
  const { payees, remarks } = read(['1E+06', '7.75E+00', '1,234E+00', '1e-05'].map(n => `${bob};${n}`).join('\n'));
  expect(payees.map(({ value }) => value.amount)).toEqual([10n ** 12n, 7_750_000n, 1_234_000n, 10n]);
  expect(remarks.filter(text => text.includes('may have rounded'))).toHaveLength(4);
});
