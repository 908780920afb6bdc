import { expect, test } from 'vitest';
import { EXTENSION_ORIGIN } from '../contracts/origin.ts';
import { siteOriginOf } from './site-origin.ts';

const topFrame = { tab: { id: 1 }, frameId: 0, documentLifecycle: 'active', origin: 'https://dapp.example' };

test.each(['https://dapp.example', 'https://dapp.example:8443', 'http://localhost:5173', 'http://127.0.0.1'])(
  'the top frame of %s is that site',
  origin => expect(siteOriginOf({ ...topFrame, origin })).toBe(origin),
);

test.each([
  ['a subframe', { frameId: 4 }],
  ['a sandboxed document', { origin: 'null', url: 'https://dapp.example/' }],
  ['a prerendered page', { documentLifecycle: 'prerender' }],
  ['a cached page', { documentLifecycle: 'cached' }],
  ['a sender with no tab', { tab: undefined }],
  ['a sender with no origin', { origin: undefined }],
  ['plain HTTP beyond loopback', { origin: 'http://localhost.example' }],
  ['an extension page', { origin: EXTENSION_ORIGIN }],
])('%s is no site', (_, change) => expect(siteOriginOf({ ...topFrame, ...change })).toBeUndefined());
