import type { JsonValue } from '@bufbuild/protobuf';
import { defaultGenesis } from '@gloam/devnet';
import { Command, InvalidArgumentError, Option } from 'commander';
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { buildRealNode, relayDeposit, relayFailedWithdrawal, startRealNode } from './index.ts';

interface StartFlags {
  port?: number;
  genesis?: string;
  blockTime?: number;
  ibc: boolean;
}

const bigNumber = (text: string): bigint => {
  if (!/^\d+$/.test(text.trim())) throw new InvalidArgumentError('It must be a whole number.');
  return BigInt(text);
};

const wholeNumber = (text: string): number => Number(bigNumber(text));

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

const readGenesis = async (file: string): Promise<JsonValue> => {
  try {
    // npm runs scripts from the project root, and puts the directory that it was called from in INIT_CWD.
    const bytes = await readFile(resolve(process.env.INIT_CWD ?? '', file));
    return JSON.parse(new TextDecoder().decode(bytes)) as JsonValue;
  } catch (cause) {
    throw new Error(`Cannot read the genesis in ${file}: ${messageOf(cause)}`, { cause });
  }
};

const start = async ({ port, genesis: file, blockTime, ibc }: StartFlags): Promise<void> => {
  const genesis = file === undefined ? defaultGenesis() : await readGenesis(file);
  await buildRealNode();
  const node = await startRealNode({ genesis, port, blockTimeMs: blockTime, ibc });
  console.log(`The real node is making blocks at ${node.url}. Ctrl-C stops it and deletes the chain.`);
  throw await node.crashed;
};

const program = new Command('npm run real-node --')
  .description("Builds and starts Penumbra's real application under CometBFT, on loopback.")
  .option('--port <number>', 'the gRPC-web port (default: any free one)', wholeNumber)
  .option('--genesis <file>', "genesis content in protobuf JSON (default: the devnet's)")
  .option('--block-time <ms>', 'the pause after each block (default: 500)', wholeNumber)
  .option('--no-ibc', 'start with no IBC channels')
  .allowExcessArguments(false)
  .action(start);

program
  .command('deposit')
  .description('relay a transfer from the other chain to a running node')
  .argument('<url>', "the node's URL")
  .argument('<address>', 'the Penumbra address that receives it')
  .argument('<amount>', 'in base units', bigNumber)
  .argument('[denom]', "the other chain's name for the asset (default: uother)")
  .action(async (url: string, to: string, amount: bigint, name: string | undefined) => {
    const { denom, height, transactionId } = await relayDeposit(url, { to, amount, denom: name });
    console.log(`${amount} ${denom} arrived in block ${height}, by transaction ${transactionId}.`);
  });

program
  .command('refund')
  .description("fail a transaction's withdrawals on the other chain, and relay that to a running node")
  .argument('<url>', "the node's URL")
  .argument('<transaction-id>', 'of the transaction that withdrew')
  .addOption(new Option('--outcome <kind>', 'how they fail').choices(['error', 'timeout']).default('error'))
  .action(async (url: string, id: string, { outcome }: { outcome: 'error' | 'timeout' }) => {
    const { height, transactionId } = await relayFailedWithdrawal(url, { transactionId: id, outcome });
    console.log(`The refund arrived in block ${height}, by transaction ${transactionId}.`);
  });

try {
  await program.parseAsync();
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
