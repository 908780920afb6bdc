// `gloam daemon`: its flags and variables.
import { open } from 'node:fs/promises';
import { resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';

interface Flags {
  node?: string[];
  keyFile?: string;
  data: string;
  listen: { host: string; port: number };
  tokenFile?: string;
  firstBlock?: string;
  history: 'all' | 'own';
  acceptValidators?: string;
}

const MAX_FILE_BYTES = 4096;
const MIN_TOKEN_LENGTH = 16;
const USUAL = { host: '127.0.0.1', port: 8081 };

function addressIn(typed: string): Flags['listen'] {
  const [, host, port] = /^(?:http:\/\/)?(?:(\[[\da-f:]+\]|[\w.-]*):)?(\d{1,5})\/?$/i.exec(typed.trim()) ?? [];
  if (!port || Number(port) > 65535)
    throw new InvalidArgumentError('It must be a port, or a host and a port such as 127.0.0.1:8081.');
  return { host: host?.replace(/^\[|\]$/g, '') || USUAL.host, port: Number(port) };
}

/** A secret comes from a file or a variable. As a flag, every user of the machine could read it. */
async function secretFrom(file: string | undefined, variable: string, what: string): Promise<string | undefined> {
  if (file === undefined) return process.env[variable]?.trim() || undefined;
  // If the secret itself was passed instead of a file's name, it must not appear in an error message.
  if (/^penumbra(fullviewingkey|spendkey)1|^(\w+ ){11}/i.test(file)) {
    throw new Error(`Put ${what} in a file and give that file's name, or set ${variable}.`);
  }
  const { decodeText } = await import('@gloam/protocol');
  const bytes = Buffer.alloc(MAX_FILE_BYTES + 1);
  const length = await open(file)
    .then(handle => handle.read(bytes).finally(() => handle.close()))
    .then(
      ({ bytesRead }) => bytesRead,
      (cause: NodeJS.ErrnoException) => {
        throw new Error(`Cannot read ${what}: ${cause.message}`, { cause });
      },
    );
  if (length > MAX_FILE_BYTES) throw new Error(`${file} is far too long to hold only ${what}.`);
  // A key or a token is ASCII, so UTF-16 with no mark differs only by zero bytes.
  return decodeText(bytes.subarray(0, length)).replaceAll('\0', '').trim();
}

async function run(flags: Flags): Promise<void> {
  const nodes = flags.node ?? process.env.GLOAM_NODE_URL?.split(/[\s,]+/).filter(Boolean) ?? [];
  const key = await secretFrom(flags.keyFile, 'GLOAM_VIEWING_KEY', 'the viewing key');
  const token = await secretFrom(flags.tokenFile, 'GLOAM_TOKEN', 'the token');
  if (key === undefined) throw new Error('The daemon needs a viewing key. Give --key-file or GLOAM_VIEWING_KEY.');
  if (nodes.length === 0) throw new Error('The daemon needs a node. Give --node or GLOAM_NODE_URL.');
  if (token !== undefined && !(/^[!-~]+$/.test(token) && token.length >= MIN_TOKEN_LENGTH)) {
    throw new Error(
      `A token has at least ${MIN_TOKEN_LENGTH} plain characters, and no space. Try: openssl rand -hex 32`,
    );
  }

  const [{ startDaemon }, { formatLogEntry, parseTypedViewingKey, sendLogTo }] = await Promise.all([
    import('./daemon.ts'),
    import('@gloam/protocol'),
  ]);
  sendLogTo(entry => console.error(formatLogEntry(entry)));
  const daemon = await startDaemon({
    ...flags,
    ...flags.listen,
    nodes,
    token,
    folder: resolve(flags.data),
    viewingKey: parseTypedViewingKey(key),
    log: line => console.log(`${new Date().toISOString()} ${line}`),
  });
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.once(signal, () => void daemon.stop().finally(() => process.exit()));
}

export const daemonCommand = (): Command =>
  new Command('daemon')
    .description('serve a view-only wallet, for a shop or any other program on a server')
    .option('--node <url>', 'the node to follow; repeat it for spares (env: GLOAM_NODE_URL)', (url, all?: string[]) => [
      ...(all ?? []),
      url,
    ])
    .option('--key-file <file>', 'a file with the full viewing key (env: GLOAM_VIEWING_KEY, the key itself)')
    .option('--data <folder>', 'where to keep the sealed database', 'gloam-data')
    .addOption(new Option('--listen <address>', 'where to serve').argParser(addressIn).default(USUAL, '127.0.0.1:8081'))
    .option('--token-file <file>', 'a file with the token that callers must send (env: GLOAM_TOKEN, the token itself)')
    .option('--first-block <height>', 'skip the blocks before this one, if the wallet had nothing then')
    .addOption(
      new Option('--history <whose>', "fetch all blocks' transactions, or only the wallet's own, which tells the node")
        .choices(['all', 'own'])
        .default('all'),
    )
    .option('--accept-validators <id>', 'go on with new validators that the daemon could not link to the old')
    .addHelpText(
      'after',
      '\nGET /health answers 200 once the daemon is synced and has verified the chain, and 503 until then.',
    )
    .showHelpAfterError()
    .action(run);
