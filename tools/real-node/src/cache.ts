import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const COMETBFT_VERSION = '0.37.15';

export const CRATE_DIR = fileURLToPath(new URL('../app', import.meta.url));

export interface Cache {
  /** Cargo's target directory, shared by every checkout so that the dependencies compile once. */
  targetDir: string;
  sourceDigest: string;
  /** The executable of this checkout's crate, which may not be built yet. */
  app: string;
  cometbft: string;
}

const firstSet = (...values: (string | undefined)[]): string | undefined => values.find(Boolean);

const digestSources = (): string => {
  const sources = readdirSync(join(CRATE_DIR, 'src'), { recursive: true, encoding: 'utf8' })
    .filter(file => file.endsWith('.rs'))
    .map(file => `src/${file}`);
  const hash = createHash('sha256');
  for (const file of ['Cargo.toml', 'Cargo.lock', ...sources.sort()]) {
    hash.update(`${file}\0${readFileSync(join(CRATE_DIR, file), 'utf8')}\0`);
  }
  return hash.digest('hex').slice(0, 16);
};

/** Executables are keyed by the hash or version of their sources, so checkouts of the same sources share a build. */
export const locateCache = (): Cache => {
  const userCache = firstSet(process.env.XDG_CACHE_HOME) ?? join(homedir(), '.cache');
  const root = resolve(firstSet(process.env.GLOAM_CACHE) ?? join(userCache, 'gloam'), 'real-node');
  const sourceDigest = digestSources();
  return {
    targetDir: join(root, 'target'),
    sourceDigest,
    app: join(root, `app-${sourceDigest}`, 'gloam-real-node'),
    cometbft: join(root, `cometbft-${COMETBFT_VERSION}`, 'cometbft'),
  };
};
