// The two scanning kernels, embedded in a script so that any thread can instantiate them without waiting.
import { writeFileSync } from 'node:fs';
import { defineField, FIELD_253 } from '../codegen/field.ts';
import { createModule } from '../codegen/module.ts';
import { defineFormulas } from '../scan/formulas.ts';
import { defineFusedLanes, defineFusionProbe } from '../scan/fused-lanes.ts';
import { defineGroup } from '../scan/group.ts';
import { definePortableLanes } from '../scan/lanes.ts';
import { definePoseidon } from '../scan/poseidon.ts';
import { defineNoteTrial, defineSwapTrial } from '../scan/trial.ts';

/** The kernel with every function, in integer arithmetic. */
function portableKernel(): Uint8Array {
  const module = createModule({ heapPages: 1 });
  const field = defineField(module, 'fq', FIELD_253);
  const formulas = defineFormulas(module, field);
  const lanes = definePortableLanes(module, field);
  defineGroup(module, field, formulas);
  definePoseidon(module, field, lanes, [1, 2, 3, 4, 5, 6, 7]);
  defineNoteTrial(module, field, formulas, lanes);
  defineSwapTrial(module);
  return module.finish();
}

/**
 * The kernel in fused floating point. It has only the functions that get large batches: trial decryption of notes, and
 * the tree's hashes.
 */
function fusedKernel(): Uint8Array {
  const module = createModule({ heapPages: 1 });
  const field = defineField(module, 'fq', FIELD_253);
  const lanes = defineFusedLanes(module, field);
  defineFusionProbe(module);
  definePoseidon(module, field, lanes, [1, 4]);
  defineNoteTrial(module, field, defineFormulas(module, field), lanes);
  return module.finish();
}

export default function writeScanKernels(folder: URL): void {
  const kernels = Object.entries({ portable: portableKernel(), fused: fusedKernel() });
  const script = kernels.map(
    ([name, binary]) => `export const ${name} = '${Buffer.from(binary).toString('base64')}';\n`,
  );
  writeFileSync(new URL('scan-kernels.js', folder), script.join(''));
  writeFileSync(
    new URL('scan-kernels.d.ts', folder),
    kernels.map(([name]) => `export const ${name}: string;\n`).join(''),
  );
}
