import { existsSync } from 'node:fs';
import { copyFile, mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { COMETBFT_VERSION, CRATE_DIR, locateCache, type Cache } from './cache.ts';
import { outputOf, run } from './command.ts';
import { BUILD_PACKAGES, ensureDebianPackages, systemLibraryEnv } from './debian.ts';

/** Creates `executable` atomically, since its existence is what marks it as built. */
const installAtomically = async (
  executable: string,
  writeInto: (stagingDir: string) => Promise<void>,
): Promise<void> => {
  await mkdir(dirname(executable), { recursive: true });
  const stagingDir = await mkdtemp(`${executable}-`);
  try {
    await writeInto(stagingDir);
    await rename(join(stagingDir, basename(executable)), executable);
  } finally {
    await rm(stagingDir, { recursive: true, force: true });
  }
};

const buildApp = async ({ app, targetDir, sourceDigest }: Cache): Promise<void> => {
  console.error("Building Penumbra's application. The first build takes about a quarter of an hour on two cores.");
  await run('cargo', ['build', '--release', '--locked', '--manifest-path', join(CRATE_DIR, 'Cargo.toml')], {
    ...systemLibraryEnv(),
    CARGO_TARGET_DIR: targetDir,
    GLOAM_SOURCE_DIGEST: sourceDigest,
  });
  const name = basename(app);
  await installAtomically(app, stagingDir => copyFile(join(targetDir, 'release', name), join(stagingDir, name)));
};

const buildCometBft = async ({ cometbft }: Cache): Promise<void> => {
  console.error(`Building CometBFT ${COMETBFT_VERSION}.`);
  const source = `github.com/cometbft/cometbft/cmd/cometbft@v${COMETBFT_VERSION}`;
  await installAtomically(cometbft, stagingDir => run('go', ['install', source], { GOBIN: stagingDir }));
};

/** Builds whichever of the application and CometBFT is not in the cache. With both there, it needs no toolchain. */
export const buildRealNode = async (): Promise<void> => {
  const cache = locateCache();
  const needsApp = !existsSync(cache.app);
  const needsCometBft = !existsSync(cache.cometbft);

  // Check both toolchains first, so that nobody waits for one build only to find that the other cannot start.
  const problems: string[] = [];
  if (needsApp && outputOf('cargo', ['--version']) === undefined) {
    problems.push('The real node needs Rust. Install the stable toolchain (https://rustup.rs) and put cargo on PATH.');
  }
  if (needsCometBft && outputOf('go', ['version']) === undefined) {
    problems.push('The real node needs Go. Install 1.22 or later (https://go.dev/doc/install) and put go on PATH.');
  }
  if (problems.length > 0) throw new Error(problems.join('\n'));

  await ensureDebianPackages(BUILD_PACKAGES);
  if (needsCometBft) await buildCometBft(cache);
  if (needsApp) await buildApp(cache);
};
