import type { JsonValue } from '@bufbuild/protobuf';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { cometBftGenesis } from './genesis.ts';

interface HomeOptions {
  executable: string;
  home: string;
  genesis: JsonValue;
  blockTimeMs: number;
}

interface ValidatorKeyFile {
  pub_key: { value: string };
}

/** The application's proxy must know CometBFT's RPC port in advance, so that one cannot be left as 0. */
const findFreePort = async (): Promise<number> => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
};

/** Only what differs from CometBFT's defaults, under which the peer port would listen on every interface. */
const configToml = (rpcPort: number, blockTimeMs: number): string => `\
log_level = "error"

[rpc]
laddr = "tcp://127.0.0.1:${rpcPort}"

[p2p]
laddr = "tcp://127.0.0.1:0"
pex = false

[mempool]
max_tx_bytes = 98304

[consensus]
timeout_commit = "${blockTimeMs}ms"
`;

/** Fills `home` with fresh keys, the genesis and the configuration. Returns the URL that CometBFT's RPC will have. */
export const initCometBft = async ({ executable, home, genesis, blockTimeMs }: HomeOptions): Promise<string> => {
  const configFile = (name: string): string => join(home, 'config', name);
  await promisify(execFile)(executable, ['init'], { env: { CMTHOME: home } });

  const key = JSON.parse(await readFile(configFile('priv_validator_key.json'), 'utf8')) as ValidatorKeyFile;
  await writeFile(configFile('genesis.json'), JSON.stringify(cometBftGenesis(genesis, key.pub_key.value, new Date())));

  const rpcPort = await findFreePort();
  await writeFile(configFile('config.toml'), configToml(rpcPort, blockTimeMs));
  return `http://127.0.0.1:${rpcPort}`;
};
