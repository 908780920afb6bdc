// Git lists the files, since one that it ignores is missing from everyone else's checkout.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { deadLinks } from './links.ts';

const listed = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
  encoding: 'utf8',
});
const problems = deadLinks(listed.split('\0').filter(existsSync), file => readFileSync(file, 'utf8'));
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
