// The kernel for single points and the pairing.
import { writeFileSync } from 'node:fs';
import { invert } from '@noble/curves/abstract/modular.js';
import { NONRESIDUE, PRIME } from '../../src/bls12-377/parameters.ts';
import { defineCurve } from '../bls12-377/curve.ts';
import { formulasOver } from '../bls12-377/formula.ts';
import { definePairingSteps } from '../bls12-377/pairing.ts';
import { defineTower } from '../bls12-377/tower.ts';
import { createModule } from '../codegen/module.ts';

export default function bls12377(folder: URL): void {
  const module = createModule({ heapPages: 1 });
  const tower = defineTower(module);
  const { fp, fp2 } = tower;

  const g1Times3b = formulasOver(module, fp, 'g1').unary('times3b', ({ times }, a) => [times(3, a)]);
  // The twist has b = 1/u, and (a0 + a1·u)/u = a1 + (a0/u²)·u.
  const g2Times3b = formulasOver(module, fp, 'g2').unary('times3b', ({ pair, mul, times }, a) => [
    times(3, pair(a)[1]),
    mul(a, fp.constant(3n * invert(PRIME + NONRESIDUE, PRIME))),
  ]);
  defineCurve(module, 'g1', fp, g1Times3b);
  defineCurve(module, 'g2', fp2, g2Times3b);
  definePairingSteps(module, tower, g2Times3b);

  writeFileSync(new URL('bls12-377.wasm', folder), module.finish());
}
