import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createClient } from '@connectrpc/connect';
import { createConnectTransport } from '@connectrpc/connect-node';
import { ViewService } from '@penumbra-zone/protobuf';
import { expect, onTestFinished } from 'vitest';

export const PATIENT = { timeout: 120_000 };

export function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'gloam-daemon-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export const viewAt = baseUrl => createClient(ViewService, createConnectTransport({ baseUrl, httpVersion: '1.1' }));

export const untilHealthy = (url, headers) =>
  expect.poll(async () => (await fetch(`${url}/health`, { headers })).status, PATIENT).toBe(200);

/** Has the devnet pay an address, and gives the block. */
export async function faucet({ url }, address, amount, denom = 'upenumbra') {
  const reply = await fetch(`${url}/faucet`, {
    method: 'POST',
    body: JSON.stringify({ address, amount: String(amount), denom }),
  });
  return BigInt((await reply.json()).height);
}
