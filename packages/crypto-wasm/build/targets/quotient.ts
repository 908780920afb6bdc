// The kernel that finds a proof's quotient polynomial, once for processors with a fused multiply-add and once for any.
import { writeFileSync } from 'node:fs';
import { defineField, FIELD_253 } from '../codegen/field.ts';
import { createModule } from '../codegen/module.ts';
import { defineTransform } from '../quotient/transform.ts';
import { defineFusedLanes, defineFusionProbe } from '../scan/fused-lanes.ts';
import { definePortableLanes } from '../scan/lanes.ts';

export default function quotient(folder: URL): void {
  for (const [name, defineLanes] of Object.entries({ float: defineFusedLanes, integer: definePortableLanes })) {
    const module = createModule();
    const field = defineField(module, 'fq', FIELD_253);
    if (name === 'float') defineFusionProbe(module);
    defineTransform(module, field, defineLanes(module, field));
    writeFileSync(new URL(`quotient-${name}.wasm`, folder), module.finish());
  }
}
