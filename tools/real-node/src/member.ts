// A member of a threshold wallet that is not Gloam. `../member` has its commands.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { CRATE_DIR, locateCache } from './cache.ts';
import { run } from './command.ts';

interface Member {
  send(line: string): void;
  /** Its next message. */
  next(): Promise<string>;
}

/** The first build takes a few minutes. */
export const buildMember = (): Promise<void> =>
  run('cargo', ['build', '--release', '--locked', '--manifest-path', join(CRATE_DIR, '../member/Cargo.toml')], {
    CARGO_TARGET_DIR: locateCache().targetDir,
  });

export function startMember(...command: string[]): Member {
  const child = spawn(join(locateCache().targetDir, 'release/gloam-threshold-member'), command, {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    send: line => void child.stdin.write(`${line.trim()}\n`),
    async next() {
      const line = await lines.next();
      if (line.done) throw new Error('The member stopped before it had answered.');
      return line.value;
    },
  };
}
