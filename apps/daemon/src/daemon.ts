// A view-only wallet as a server.
import { type SyncChoice, vaultCopiesIn, viewingOf, type ViewOnlyWallet } from '@gloam/wallet';
import { startCore } from './core.ts';
import { isLoopback } from './guard.ts';
import { listen } from './listen.ts';
import { createProgress } from './progress.ts';
import { createHandler } from './serve.ts';
import { openSettings, type WalletFlags } from './settings.ts';
import { openStores } from './stores.ts';

export interface DaemonOptions extends WalletFlags {
  folder: string;
  host: string;
  /** 0 picks a free port. */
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

/** Logs the progress of sync, and answers its questions from the flags. Returns a function that stops it. */
function followSync(wallet: ViewOnlyWallet, { log, history = 'all', acceptValidators }: DaemonOptions): () => void {
  const showProgress = createProgress(log);
  /** A choice that is being stored, or that failed, is not made again. */
  const made = new Set<string>();
  function decide(name: string, choice: SyncChoice): void {
    if (made.has(name)) return;
    made.add(name);
    wallet.decide(choice).then(
      () => made.delete(name),
      (error: Error) => log(error.message),
    );
  }
  function onStatus(): void {
    const status = wallet.status();
    if (!status) return;
    showProgress(status);
    const { needsHistoryChoice, offeredSet } = status;
    if (needsHistoryChoice) decide('history', { history });
    if (offeredSet && offeredSet === acceptValidators) decide('validators', { validators: offeredSet });
  }
  onStatus();
  return wallet.onStatus(onStatus);
}

export async function startDaemon(options: DaemonOptions): Promise<Daemon> {
  const { folder, host, token, log } = options;
  if (!isLoopback(host) && token === undefined) {
    throw new Error(
      `Other machines could reach ${host}, so the daemon needs a token. Give --token-file or GLOAM_TOKEN.`,
    );
  }
  const { stores, close } = await openStores(folder);
  const undo: (() => unknown)[] = [close];
  async function stop(): Promise<void> {
    while (undo.length > 0) await undo.pop()!();
  }

  try {
    const settings = await openSettings(vaultCopiesIn(stores), options);
    const core = startCore(viewingOf(settings.contents), stores.databases);
    const { wallet } = core;
    undo.push(core.stop);
    if (settings.needsRescan) await wallet.decide('rescan');
    await settings.save();

    const handler = createHandler(wallet.services, () => wallet.status(), token);
    const server = await listen(host, options.port, handler);
    const url = `http://${host.includes(':') ? `[${host}]` : host}:${server.port}`;
    log(`Listening on ${url}`);
    undo.push(server.stop, followSync(wallet, options));
    return { url, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
