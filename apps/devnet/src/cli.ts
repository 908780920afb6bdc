import type { JsonValue } from '@bufbuild/protobuf';
import { bytesToHex } from '@noble/hashes/utils.js';
import { Command, InvalidArgumentError } from 'commander';
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { TEST_ACCOUNTS } from './accounts.ts';
import { auditRecords, fetchRecords } from './audit/audit.ts';
import { defaultGenesis } from './genesis.ts';
import { messageOf } from './message-of.ts';
import { startDevnet } from './server.ts';

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text.trim())) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

function positive(text: string): number {
  if (wholeNumber(text) === 0) throw new InvalidArgumentError('It must be at least 1.');
  return Number(text);
}

function nodeUrl(text: string): string {
  const url = text.includes('://') ? text.trim() : `http://${text.trim()}`;
  if (!/^https?:/i.test(url) || !URL.canParse(url))
    throw new InvalidArgumentError('It must be a URL such as http://127.0.0.1:8080.');
  return url;
}

async function readGenesis(file: string): Promise<JsonValue> {
  try {
    // npm runs scripts from the project root, and puts the directory that it was called from in INIT_CWD.
    const bytes = await readFile(resolve(process.env.INIT_CWD ?? '', file));
    return JSON.parse(new TextDecoder().decode(bytes)) as JsonValue;
  } catch (cause) {
    throw new Error(`Cannot read the genesis in ${file}: ${messageOf(cause)}`, { cause });
  }
}

interface Flags {
  port: number;
  genesis?: string;
  blockTime: number;
  liquidity?: boolean;
  delay?: number;
  bandwidth?: number;
  rateLimit?: number;
  streamLimit?: number;
}

async function serve(flags: Flags): Promise<void> {
  const genesis = flags.genesis === undefined ? undefined : await readGenesis(flags.genesis);
  const { port, liquidity, blockTime: blockTimeMs } = flags;
  const line = {
    delayMs: flags.delay,
    bytesPerSecond: flags.bandwidth,
    requestsPerSecond: flags.rateLimit,
    streamLimitMs: flags.streamLimit,
  };
  const { url, chainId } = await startDevnet({ port, genesis, blockTimeMs, liquidity, line });
  console.log(`The devnet ${chainId} is at ${url} (gRPC-web). Ctrl-C stops it and forgets the chain.\n`);
  console.log(
    `${genesis ? 'Test wallets, which the default genesis funds' : 'Funded test wallets'}. Their phrases are public.\n`,
  );
  for (const { name, phrase, address } of TEST_ACCOUNTS) console.log(`${name}\n  ${phrase}\n  ${address}\n`);
  console.log(`To fund any address:\n  curl ${url}/faucet -d '{"address": "penumbra1…"}'`);
}

async function audit(url: string): Promise<void> {
  const { blocks, updates, appHash } = await auditRecords(fetchRecords(url));
  console.log(
    `Blocks 0 to ${blocks - 1} pass: ${updates} writes lead from the empty state to app hash ${bytesToHex(appHash)}.`,
  );
}

const program = new Command('gloam devnet')
  .description('Runs a Penumbra chain in memory, on loopback, with funded test wallets and a faucet.')
  .option('--port <number>', 'the port for gRPC-web and the faucet; 0 takes any free one', wholeNumber, 8080)
  .option('--genesis <file>', 'genesis content in protobuf JSON')
  .option('--block-time <ms>', 'the pause between blocks', positive, 500)
  .option('--liquidity', 'start with positions between every two test assets')
  .option('--delay <ms>', 'added to each call', wholeNumber)
  .option('--bandwidth <bytes>', 'a second, for all replies together', positive)
  .option('--rate-limit <calls>', 'a second, past which a call gets HTTP 429', positive)
  .option('--stream-limit <ms>', 'after which an open reply is cut off', positive)
  .action(serve);

program
  .command('audit')
  .description("check a running devnet's whole history against its app hashes")
  .argument('<url>', "the devnet's URL", nodeUrl)
  .action(audit);

program
  .command('genesis')
  .description('print the default genesis, to edit and pass to --genesis')
  .action(() => console.log(JSON.stringify(defaultGenesis(), undefined, 2)));

try {
  await program.parseAsync();
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
