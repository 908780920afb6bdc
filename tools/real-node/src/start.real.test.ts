import { createClient } from '@connectrpc/connect';
import { createGrpcWebTransport } from '@connectrpc/connect-web';
import { defaultGenesis, DEVNET_CHAIN_ID } from '@gloam/devnet';
import { AppService, CompactBlockService, SctService, TendermintProxyService } from '@penumbra-zone/protobuf';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { startRealNode, type RealNode } from './index.ts';

/** Gives the test a temporary directory of its own, and a way to list the nodes' files in it. */
const watchHomes = (): (() => string[]) => {
  const folder = mkdtempSync(join(tmpdir(), 'gloam-test-'));
  vi.stubEnv('TMPDIR', folder);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true, force: true });
  });
  return () => readdirSync(folder).filter(name => name.startsWith('gloam-real-node-'));
};

const processes = () =>
  execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' })
    .trim()
    .split('\n')
    .map(line => line.trim().split(/\s+/))
    .filter(([, , state]) => !state?.startsWith('Z'))
    .map(([pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));

const descendantsOf = (ancestor: number | undefined, all = processes()): number[] =>
  all.filter(({ parent }) => parent === ancestor).flatMap(({ pid }) => [pid, ...descendantsOf(pid, all)]);

describe('a real node', () => {
  let node: RealNode;
  const transport = () => createGrpcWebTransport({ baseUrl: node.url });

  beforeAll(async () => {
    node = await startRealNode({ genesis: defaultGenesis(), blockTimeMs: 100 });
    return node.stop;
  });

  it("runs the devnet's genesis", async () => {
    const { appParameters } = await createClient(AppService, transport()).appParameters({});
    expect(appParameters?.chainId).toBe(DEVNET_CHAIN_ID);
    const { compactFrontier } = await createClient(SctService, transport()).sctFrontier({});
    expect(compactFrontier.length).toBeGreaterThan(0);
  });

  it('streams blocks from genesis on past the tip', async () => {
    const { syncInfo } = await createClient(TendermintProxyService, transport()).getStatus({});
    const beyondTip = (syncInfo?.latestBlockHeight ?? 0n) + 3n;
    const blocks = createClient(CompactBlockService, transport()).compactBlockRange({ keepAlive: true });
    let next = 0n;
    for await (const { compactBlock } of blocks) {
      expect(compactBlock?.height).toBe(next++);
      if (next > beyondTip) break;
    }
    expect(next).toBeGreaterThan(beyondTip);
  });

  it('lets any origin call it', async () => {
    const { headers } = await fetch(`${node.url}/${AppService.typeName}/AppParameters`, {
      method: 'OPTIONS',
      headers: {
        origin: 'https://dapp.example',
        'access-control-request-method': 'POST',
        'access-control-request-headers': 'content-type,x-grpc-web',
      },
    });
    expect(headers.get('access-control-allow-origin')).toBe('*');
    expect(headers.get('access-control-allow-headers')).toBe('*');
  });

  it('runs beside another, and leaves nothing when stopped', async () => {
    const homes = watchHomes();
    const second = await startRealNode({ genesis: defaultGenesis({ chainId: 'second-1' }), blockTimeMs: 100 });
    expect(second.url).not.toBe(node.url);
    expect(homes()).toHaveLength(1);
    await second.stop();
    await second.stop();
    expect(homes()).toEqual([]);
    await expect(fetch(second.url)).rejects.toThrow('fetch failed');
  });

  it('refuses a port that another node holds', async () => {
    const port = Number(new URL(node.url).port);
    await expect(startRealNode({ genesis: defaultGenesis(), port })).rejects.toThrow(`cannot listen on port ${port}`);
  });

  it("reports the application's reason for rejecting a genesis", async () => {
    const homes = watchHomes();
    const genesis = { ...defaultGenesis(), feeContent: null };
    await expect(startRealNode({ genesis })).rejects.toThrow(/fee/i);
    expect(homes()).toEqual([]);
  });

  it.each(['SIGINT', 'SIGKILL'] as const)('leaves no process or file when its launcher gets %s', async signal => {
    const homes = watchHomes();
    const cli = fileURLToPath(new URL('cli.ts', import.meta.url));
    const launcher = spawn(process.execPath, ['--import', 'tsx', cli], { stdio: ['ignore', 'pipe', 'inherit'] });
    onTestFinished(() => void launcher.kill());
    await once(launcher.stdout, 'data');
    const children = descendantsOf(launcher.pid);
    expect(children.length).toBeGreaterThanOrEqual(2);

    launcher.kill(signal);
    await expect.poll(() => processes().filter(({ pid }) => children.includes(pid)), { timeout: 20_000 }).toEqual([]);
    expect(homes()).toEqual([]);
  });
});
