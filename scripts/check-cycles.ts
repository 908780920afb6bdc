// TypeScript finds and resolves the imports, those of types too. Tests may import anything, so they are left out.
import { readFileSync } from 'node:fs';
import { relative, sep } from 'node:path';
import ts from 'typescript';
import { findCycles } from './cycles.ts';

const config: unknown = ts.readConfigFile('tsconfig.json', path => readFileSync(path, 'utf8')).config;
const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
const sources = new Set(fileNames);
/** Each workspace stands for itself, whether it is an app or a package. */
const nameOf = (path: string): string =>
  relative('.', path)
    .replaceAll(sep, '/')
    .replace(/^(apps|packages)\//, '');

const importsOf = (file: string): string[] =>
  ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles.flatMap(({ fileName }) => {
    const target = ts.resolveModuleName(fileName, file, options, ts.sys).resolvedModule?.resolvedFileName;
    return target && sources.has(target) ? nameOf(target) : [];
  });

const cycles = findCycles(new Map(fileNames.map(file => [nameOf(file), importsOf(file)])));
for (const cycle of cycles) console.error(`These imports form a cycle:\n  ${cycle.join('\n  ')}`);
process.exitCode = cycles.length > 0 ? 1 : 0;
