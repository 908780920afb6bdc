// The kernel of multi-scalar multiplication, once for processors with a fused multiply-add and once for any.
import { writeFileSync } from 'node:fs';
import { createModule } from '../codegen/module.ts';
import { defineMsmKernel } from '../msm/batch-add.ts';
import { defineFloatLanes } from '../msm/float-lanes.ts';
import { defineIntegerLanes } from '../msm/integer-lanes.ts';

export default function msm(folder: URL): void {
  for (const [name, defineLanes] of Object.entries({ float: defineFloatLanes, integer: defineIntegerLanes })) {
    const module = createModule();
    defineMsmKernel(module, defineLanes(module));
    writeFileSync(new URL(`msm-${name}.wasm`, folder), module.finish());
  }
}
