import type { JsonValue } from '@bufbuild/protobuf';
import { execFile } from 'node:child_process';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findFreePort } from './free-port.ts';
import { cometBftGenesis } from './genesis.ts';

export interface Home {
  folder: string;
  consensusKey: string;
  peerId: string;
}

/** Only the settings that differ from CometBFT's defaults. The default peer port listens on every interface. */
const configToml = (ports: { rpc: number; peer: number }, peers: string[], blockTimeMs: number): string => `\
log_level = "error"

[rpc]
laddr = "tcp://127.0.0.1:${ports.rpc}"

[p2p]
laddr = "tcp://127.0.0.1:${ports.peer}"
pex = false
persistent_peers = "${peers.join()}"
allow_duplicate_ip = true
addr_book_strict = false

[mempool]
max_tx_bytes = 98304

[consensus]
timeout_commit = "${blockTimeMs}ms"
timeout_propose = "1s"
`;

/** Creates a CometBFT home directory with fresh keys. */
export async function initHome(executable: string, folder: string): Promise<Home> {
  const run = (command: string) => promisify(execFile)(executable, [command], { env: { CMTHOME: folder } });
  await run('init');
  const keyFile = await readFile(join(folder, 'config/priv_validator_key.json'), 'utf8');
  const consensusKey = (JSON.parse(keyFile) as { pub_key: { value: string } }).pub_key.value;
  return { folder, consensusKey, peerId: (await run('show-node-id')).stdout.trim() };
}

/** Writes one genesis to every home, and configures the nodes as each other's peers. Returns their RPC URLs. */
export async function configure(homes: Home[], genesis: JsonValue, blockTimeMs: number): Promise<string[]> {
  const document = JSON.stringify(
    cometBftGenesis(
      genesis,
      homes.map(({ consensusKey }) => consensusKey),
      new Date(),
    ),
  );
  const freePorts = async () => ({ rpc: await findFreePort(), peer: homes.length > 1 ? await findFreePort() : 0 });
  const ports = await Promise.all(homes.map(freePorts));
  for (const [at, { folder }] of homes.entries()) {
    const peers = homes.slice(0, at).map(({ peerId }, other) => `${peerId}@127.0.0.1:${ports[other]!.peer}`);
    await writeFile(join(folder, 'config/genesis.json'), document);
    await writeFile(join(folder, 'config/config.toml'), configToml(ports[at]!, peers, blockTimeMs));
  }
  return ports.map(({ rpc }) => `http://127.0.0.1:${rpc}`);
}
