// Each circuit's program, taken from the official module's constraints, and the kernel that runs one.
import { mkdirSync, writeFileSync } from 'node:fs';
import { CIRCUITS } from '../../src/groth16/circuits.ts';
import { encodeProgram } from '../../src/groth16/program.ts';
import { interpreterKernel } from '../circuits/interpreter.ts';
import { loadOfficialLayOut } from '../circuits/lay-out.ts';
import { sampleOf } from '../circuits/samples.ts';
import { solve } from '../circuits/solve.ts';

/** This target uses the output of other targets, which run in name order, so its file name must sort after theirs. */
export default async function witness(folder: URL): Promise<void> {
  writeFileSync(new URL('witness.wasm', folder), interpreterKernel());
  mkdirSync(new URL('programs/', folder), { recursive: true });
  const layOut = await loadOfficialLayOut();
  for (const circuit of CIRCUITS) {
    writeFileSync(new URL(`programs/${circuit}.bin`, folder), encodeProgram(solve(layOut(sampleOf(circuit)).system)));
  }
}
