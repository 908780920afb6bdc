import { expect, it } from 'vitest';
import { formatSites, parseSites } from './site-record.ts';

const grants = { wallet: { accounts: [1], canSign: false } };
const FIRST = { 'https://shop.example': grants, 'https://pest.example': 'blocked' };
const SITES = {
  'https://shop.example': { isBlocked: false, grants },
  'https://pest.example': { isBlocked: true, grants: {} },
};

it('reads format 1, which has no version, and writes it back as format 2', () => {
  const stored = formatSites(parseSites(FIRST), FIRST);
  expect(stored).toEqual({ format: 2, sites: SITES });
  expect(Object.fromEntries(parseSites(stored))).toEqual(SITES);
});

it('connects no site whose entry is damaged, and keeps the others', () => {
  const damaged = { isBlocked: false, grants: { wallet: { accounts: [], canSign: true } } };
  const sites = { ...SITES, 'https://damaged.example': damaged };
  expect(Object.fromEntries(parseSites({ format: 2, sites }))).toEqual(SITES);
  for (const stored of [undefined, null, 'text', 7]) expect(parseSites(stored).size).toBe(0);
});

it('neither reads nor overwrites a newer format', () => {
  const newer = { format: 3, sites: SITES };
  expect(parseSites(newer).size).toBe(0);
  expect(() => formatSites(new Map(), newer)).toThrow('newer Gloam');
});
