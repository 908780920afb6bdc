import { dirname } from 'node:path';
import { outputOf, run } from './command.ts';

/** Clang generates the bindings to RocksDB. Linking Debian's RocksDB saves compiling it. */
export const BUILD_PACKAGES = ['clang', 'libclang-dev', 'librocksdb-dev', 'libsnappy-dev'];

const isDebian = (): boolean => outputOf('dpkg-query', ['--version']) !== undefined;

const isInstalled = (name: string): boolean =>
  outputOf('dpkg-query', ['--show', '--showformat=${db:Status-Status}', name]) === 'installed';

/**
 * Installs the missing packages if run as root, and otherwise throws an error that lists them. Does nothing on a system
 * without dpkg.
 */
export const ensureDebianPackages = async (packages: string[]): Promise<void> => {
  const missing = isDebian() ? packages.filter(name => !isInstalled(name)) : [];
  if (missing.length === 0) return;

  if (process.getuid?.() !== 0 || outputOf('apt-get', ['--version']) === undefined) {
    throw new Error(
      'Some Debian packages are missing. Install them, then try again:\n' +
        `  sudo apt-get update && sudo apt-get install ${missing.join(' ')}`,
    );
  }
  console.error(`Installing ${missing.join(', ')}.`);
  await run('apt-get', ['update']);
  await run('apt-get', ['install', '--yes', '--no-install-recommends', '-o', 'DPkg::Lock::Timeout=300', ...missing], {
    DEBIAN_FRONTEND: 'noninteractive',
  });
};

const libraryDir = (name: string): string | undefined => {
  const files = outputOf('dpkg-query', ['--listfiles', `${name}-dev`])?.split('\n');
  const library = files?.find(file => file.endsWith(`/${name}.so`));
  return library && dirname(library);
};

/** Points the RocksDB crate at the system's libraries. Where a variable stays unset, it compiles its own copy. */
export const systemLibraryEnv = (): NodeJS.ProcessEnv => ({
  ROCKSDB_LIB_DIR: process.env.ROCKSDB_LIB_DIR ?? libraryDir('librocksdb'),
  SNAPPY_LIB_DIR: process.env.SNAPPY_LIB_DIR ?? libraryDir('libsnappy'),
});
