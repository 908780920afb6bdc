import { execFile, spawn } from 'node:child_process';
import { access, readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';

/** Flags under which Chromium reaches nothing but this machine. */
export const LOOPBACK_ONLY_FLAGS = [
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
  // A proxy resolves names itself, which would sidestep the rule above.
  '--no-proxy-server',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-domain-reliability',
  '--disable-sync',
  '--no-pings',
];

// Branded Chrome is left out on purpose: it ignores --load-extension.
const NAMES = process.platform === 'win32' ? ['chromium.exe'] : ['chromium', 'chromium-browser'];
const MACOS_APPS = [
  'Chromium.app/Contents/MacOS/Chromium',
  'Google Chrome for Testing.app/Contents/MacOS/Google Chrome for Testing',
];

const ADVICE = `Install it in one of these ways, then run this command again:
  Debian:     sudo apt-get update && sudo apt-get install chromium
  Any system: npx playwright install --with-deps --no-shell chromium
If it is installed already, set GLOAM_CHROMIUM to its executable. Google Chrome will not do: it cannot load an extension from the command line.`;

/**
 * Whether the executable runs. Existing is not enough: Ubuntu ships a stub with this name, and a downloaded build may
 * lack its libraries.
 */
const works = async (path: string): Promise<boolean> => {
  // On Windows `--version` opens a window instead of printing.
  const attempt =
    process.platform === 'win32' ? access(path) : promisify(execFile)(path, ['--version'], { timeout: 60_000 });
  // A failure is the answer: the caller tries another path, or reports that none runs.
  return attempt.then(
    () => true,
    () => false,
  );
};

const findInstalled = async (): Promise<string | undefined> => {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const applications = process.platform === 'darwin' ? ['/Applications', join(homedir(), 'Applications')] : [];
  for (const path of [
    ...folders.flatMap(folder => NAMES.map(name => join(folder, name))),
    ...applications.flatMap(folder => MACOS_APPS.map(app => join(folder, app))),
  ]) {
    if (await works(path)) return path;
  }
  const playwrightPath = (await import('@playwright/test')).chromium.executablePath();
  return (await works(playwrightPath)) ? playwrightPath : undefined;
};

/** Runs a command with its output on stderr, and resolves to whether it succeeded. */
const run = (command: string, ...args: string[]): Promise<boolean> =>
  new Promise(resolve => {
    spawn(command, args, { stdio: ['ignore', 2, 2], env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } })
      /** => // The command could not start. `findChromium` throws with advice if no installer works. */
      .on('error', () => resolve(false))
      .on('exit', code => resolve(code === 0));
  });

const installFromDebian = async (): Promise<void> => {
  // A system without this file is not Debian.
  const osRelease = await readFile('/etc/os-release', 'utf8').catch(() => '');
  // Ubuntu's package of this name only installs a snap, which cannot read a profile or an extension outside home.
  if (!/^ID="?debian"?$/m.test(osRelease)) return;
  const aptGet = (...args: string[]) =>
    process.getuid?.() === 0 ? run('apt-get', ...args) : run('sudo', '--non-interactive', 'apt-get', ...args);
  console.error("Chromium is missing. Installing Debian's package…");
  // The result is ignored: one unreachable source fails the update, though the others may have the package.
  await aptGet('update');
  // Another of Playwright's workers may be installing it too.
  await aptGet('install', '--yes', '--no-install-recommends', '-o', 'DPkg::Lock::Timeout=300', 'chromium');
};

const installFromPlaywright = async (): Promise<void> => {
  console.error("Chromium is missing. Installing Playwright's build…");
  const cli = createRequire(import.meta.url).resolve('@playwright/test/cli');
  const libraries = process.platform === 'linux' && process.getuid?.() === 0 ? ['--with-deps'] : [];
  await run(process.execPath, cli, 'install', ...libraries, '--no-shell', 'chromium');
};

/** The path of a Chromium that runs, installing one if need be. `GLOAM_CHROMIUM` overrides the search. */
export const findChromium = async (): Promise<string> => {
  const setting = process.env.GLOAM_CHROMIUM?.trim();
  if (setting) {
    if (await works(setting)) return setting;
    throw new Error(
      `GLOAM_CHROMIUM is "${setting}", which does not run. Point it at Chromium's executable, or unset it.`,
    );
  }
  let found = await findInstalled();
  for (const install of [installFromDebian, installFromPlaywright]) {
    if (found) break;
    await install();
    found = await findInstalled();
  }
  if (!found) throw new Error(`Chromium was not found and could not be installed. ${ADVICE}`);
  return found;
};
