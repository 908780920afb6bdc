// A view-only wallet as a server.
import type { SyncStatus } from '@gloam/sync';
import { OWN_ORIGIN, startCore } from './core.ts';
import { isLoopback } from './guard.ts';
import { listen } from './listen.ts';
import { openWallet, type WalletSettings } from './open-wallet.ts';
import { createProgress } from './progress.ts';
import { createHandler } from './serve.ts';
import { openStores } from './stores.ts';

export interface DaemonOptions extends WalletSettings {
  folder: string;
  host: string;
  /** 0 takes a free one. */
  port: number;
  token?: string;
  /** How a long history is fetched. */
  history?: 'all' | 'own';
  /** The id of validators that could not be linked to the trusted ones, and that the operator accepts. */
  acceptValidators?: string;
}

export interface Daemon {
  url: string;
  stop(): Promise<void>;
}

export async function startDaemon(options: DaemonOptions): Promise<Daemon> {
  const { folder, host, token, log, history = 'all' } = options;
  if (!isLoopback(host) && token === undefined) {
    throw new Error(
      `Other machines could reach ${host}, so the daemon needs a token. Give --token-file or GLOAM_TOKEN.`,
    );
  }
  const { stores, close } = await openStores(folder);
  const core = startCore(stores);
  const { wallet } = core;
  const undo: (() => unknown)[] = [close, core.stop];
  async function stop(): Promise<void> {
    while (undo.length > 0) await undo.pop()!();
  }

  let status: SyncStatus | undefined;
  const showProgress = createProgress(log);
  const decided = new Set<string>();
  function decide(what: string, command: () => Promise<void>): void {
    if (decided.has(what)) return;
    decided.add(what);
    command().then(
      () => decided.delete(what),
      (error: Error) => log(error.message),
    );
  }
  function onStatus(next: SyncStatus | undefined): void {
    if (!(status = next)) return;
    showProgress(status);
    const { needsHistoryChoice, offeredSet: id } = status;
    if (needsHistoryChoice) decide('history', () => wallet.commands.chooseHistory({ choice: history }));
    if (id && id === options.acceptValidators) decide('validators', () => wallet.commands.acceptValidators({ id }));
  }

  try {
    await openWallet(wallet, options);
    const server = await listen(
      host,
      options.port,
      createHandler(wallet.servicesFor(OWN_ORIGIN), () => status, token),
    );
    const url = `http://${host.includes(':') ? `[${host}]` : host}:${server.port}`;
    log(`Listening on ${url}`);
    undo.push(
      server.stop,
      wallet.watchState(state => onStatus(state.phase === 'unlocked' ? state.sync : undefined)),
    );
    return { url, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
