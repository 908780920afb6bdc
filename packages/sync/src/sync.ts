import type { ViewingKey } from '@gloam/crypto-wasm';
import { createTipJudge, type NodeClient } from '@gloam/node';
import type { Registry } from '@gloam/protocol/registry';

import type { WalletDatabase } from '@gloam/storage';
import { type Connection, DEFAULT_TIMING, type SyncedWallet, type TrialDecrypt } from './context.ts';
import { DISAGREEMENT, withStorageFailures } from './failure.ts';
import { keepSynced } from './keep-synced.ts';
import { createLightClient } from './light-client.ts';
import { createReporter } from './reporter.ts';
import type { SyncStatus } from './status.ts';

export type { TrialDecrypt };

export interface WalletToSync {
  database: WalletDatabase;
  viewingKey: ViewingKey;
  onStatus(status: SyncStatus): void;
  /** The first height on this chain that may hold anything of the wallet's. By default all are scanned. */
  birthday?: bigint | number;
  /** `frontier` lets an empty database skip the chain before its birthday, where the node offers that. */
  start?: 'frontier' | 'genesis';
}

export interface SyncOptions {
  node: NodeClient;
  /** Other nodes of the chain. They are asked only for a header, to compare with the node's. */
  spares?: NodeClient[];
  /** The chain that the databases belong to. A node on any other is refused. */
  chainId: string;
  wallets: WalletToSync[];
  trialDecrypt: TrialDecrypt;
  signal: AbortSignal;
  timing?: Partial<Connection['timing']>;
  registry?: Registry;
  /** This computer's clock, in milliseconds since 1970. */
  now?: () => number;
}

/**
 * A wallet that is further behind than this, about a day, catches up separately, so that the others need not wait for
 * it.
 */
const FAR_BEHIND = 20_000;
/** It rejoins them once it is within this many blocks. */
const NEAR = 1000;

const heightOf = ({ reporter }: SyncedWallet): number => reporter.facts.height ?? -1;
const highest = (wallets: SyncedWallet[]): number => Math.max(...wallets.map(heightOf));
const stragglersIn = (wallets: SyncedWallet[]): SyncedWallet[] =>
  wallets.filter(wallet => heightOf(wallet) < highest(wallets) - FAR_BEHIND);

/**
 * Keeps the wallets' databases up with the chain, from one download of each block, until the signal aborts. It resolves
 * once its last write has landed. It is the only writer of chain data. Every failure becomes a status, and is retried.
 */
export async function runSync(options: SyncOptions): Promise<void> {
  const { chainId, registry, trialDecrypt, signal, now = () => Date.now() } = options;
  const timing = { ...DEFAULT_TIMING, ...options.timing };
  let regroupIfDue = (): void => undefined;

  const wallets = options.wallets.map((wallet): SyncedWallet => ({
    database: withStorageFailures(wallet.database, wallet.viewingKey),
    viewingKey: wallet.viewingKey,
    birthday: Number(wallet.birthday ?? 0),
    fromFrontier: wallet.start === 'frontier' && wallet.birthday !== undefined,
    reporter: createReporter(status => {
      if (!signal.aborted) wallet.onStatus(status);
      // Deferred until the other wallets of its group have reported their heights too.
      queueMicrotask(regroupIfDue);
    }),
  }));

  const node = options.node.at('check');
  const lightClient = createLightClient({
    node,
    chainId,
    now,
    spares: options.spares ?? [],
    spareTimeoutMs: Math.ceil(timing.stallMs / 3),
    databases: wallets.map(({ database }) => database),
    onDisagreement: () => wallets.forEach(({ reporter }) => reporter.set({ alarm: DISAGREEMENT })),
  });
  const connection = {
    node,
    judgeTip: createTipJudge(now, timing.staleMs),
    lightClient,
    chainId,
    registry,
    trialDecrypt,
    timing,
  };

  while (!signal.aborted && wallets.length > 0) {
    const behind = stragglersIn(wallets);
    const ahead = wallets.filter(wallet => !behind.includes(wallet));
    const regrouping = new AbortController();
    regroupIfDue = () => {
      if (stragglersIn(ahead).length > 0 || highest(behind) >= highest(ahead) - NEAR) regrouping.abort();
    };
    const shared = { ...connection, signal: AbortSignal.any([signal, regrouping.signal]) };
    const groups = [ahead, behind].filter(group => group.length > 0);
    await Promise.all(groups.map(group => keepSynced({ ...shared, stakeCache: new Map(), wallets: group })));
  }
}
