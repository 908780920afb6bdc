#!/usr/bin/env node
// The `gloam` command.
import { daemonCommand } from '@gloam/daemon/command';
import { program } from 'commander';
import about from '../../../package.json' with { type: 'json' };

program.name('gloam').description(about.description).version(about.version).showHelpAfterError();

program
  .command('start')
  .description('start a devnet, the demo dapp, and Chromium with a funded test wallet')
  .option('--headless', 'play a payment, save screenshots in ./screenshots and exit, as it does with no display')
  .action(async (options: { headless?: boolean }) => {
    const { start } = await import('./start.ts');
    await start(options);
  });

program.command('devnet', 'run the local chain alone', { executableFile: 'devnet.js' });

program.addCommand(daemonCommand());

program
  .command('path')
  .description("print the extension's folder, for Load unpacked in chrome://extensions")
  .action(async () => {
    const { EXTENSION_FOLDER } = await import('@gloam/testkit/browser');
    console.log(EXTENSION_FOLDER);
  });

try {
  await program.parseAsync();
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
