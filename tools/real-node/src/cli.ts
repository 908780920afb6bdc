import type { JsonValue } from '@bufbuild/protobuf';
import { defaultGenesis } from '@gloam/devnet/genesis';
import { Command, InvalidArgumentError } from 'commander';
import { readFile } from 'node:fs/promises';
import { buildRealNode, startRealNode } from './index.ts';

interface Flags {
  port?: number;
  genesis?: string;
  blockTime?: number;
}

const wholeNumber = (text: string): number => {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
};

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

const readGenesis = async (file: string): Promise<JsonValue> => {
  try {
    return JSON.parse(await readFile(file, 'utf8')) as JsonValue;
  } catch (cause) {
    throw new Error(`Cannot read the genesis in ${file}: ${messageOf(cause)}`, { cause });
  }
};

const flags = new Command('npm run real-node --')
  .description("Builds and starts Penumbra's real application under CometBFT, on loopback.")
  .option('--port <number>', 'the gRPC-web port (default: any free one)', wholeNumber)
  .option('--genesis <file>', "genesis content in protobuf JSON (default: the devnet's)")
  .option('--block-time <ms>', 'the pause after each block (default: 500)', wholeNumber)
  .parse()
  .opts<Flags>();

try {
  const genesis = flags.genesis === undefined ? defaultGenesis() : await readGenesis(flags.genesis);
  await buildRealNode();
  const node = await startRealNode({ genesis, port: flags.port, blockTimeMs: flags.blockTime });
  console.log(`The real node is making blocks at ${node.url}. Ctrl-C stops it and deletes the chain.`);
  throw await node.crashed;
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
