import { execFileSync } from 'node:child_process';
import { locateCache } from '../../cache.ts';

/** Runs one of the program's oracle subcommands on JSON, in which bytes are arrays of numbers. */
export const askCrate = (subcommand, input) =>
  JSON.parse(
    execFileSync(locateCache().app, [subcommand], {
      input: JSON.stringify(input, (_, value) => (value instanceof Uint8Array ? [...value] : value)),
      maxBuffer: 2 ** 28,
      encoding: 'utf8',
      stdio: 'pipe',
    }),
  );
