import { concatBytes } from '@noble/curves/utils.js';
import { createFp, createFp2 } from './coordinates.ts';
import { createGroup, type Group } from './group.ts';
import { loadKernel } from './kernel.ts';
import { createPairing, type Pairing } from './pairing.ts';

export interface Curve {
  readonly g1: Group;
  readonly g2: Group;
  readonly pairing: Pairing;
}

let loading: Promise<Curve> | undefined;

async function instantiate(): Promise<Curve> {
  const kernel = await loadKernel();
  const fp = createFp(kernel);
  const fp2 = createFp2(kernel, fp);
  const g1 = createGroup(kernel, 'g1', fp, fp.one);
  const g2 = createGroup(kernel, 'g2', fp2, fp2.invert(concatBytes(fp.zero, fp.one)));
  return { g1, g2, pairing: createPairing(kernel, fp, g1, g2) };
}

/** This thread's BLS12-377, made on first use. */
export const loadCurve = (): Promise<Curve> => {
  loading ??= instantiate();
  return loading;
};
