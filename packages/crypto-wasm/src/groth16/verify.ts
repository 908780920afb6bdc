// Groth, "On the size of pairing-based non-interactive arguments", section 3.2, under the mainnet keys.
import { base64 } from '@scure/base';
import verifyingKeys from '../../generated/verifying-keys.json' with { type: 'json' };
import { loadCurve, type Curve } from '../bls12-377/curve.ts';
import type { Point } from '../bls12-377/group.ts';
import type { Lines } from '../bls12-377/pairing.ts';
import { ORDER, POINT_BYTES } from '../bls12-377/parameters.ts';
import type { Circuit } from './circuits.ts';
import { parseVerifyingKey } from './key-format.ts';

export type { Circuit };

interface PreparedKey {
  readonly alpha: Point;
  readonly beta: Lines;
  readonly gamma: Lines;
  readonly delta: Lines;
  readonly inputs: readonly Point[];
}

/** A proof is A in G1, B in G2 and C in G1, each compressed. */
const B_START = POINT_BYTES.g1 / 2;
const C_START = B_START + POINT_BYTES.g2 / 2;

const prepared: Partial<Record<Circuit, PreparedKey>> = {};

function prepare({ g1, g2, pairing }: Curve, circuit: Circuit): PreparedKey {
  const key = parseVerifyingKey(base64.decode(verifyingKeys[circuit]));
  const linesOf = (bytes: Uint8Array): Lines => pairing.linesOf(g2.decodeUnchecked(bytes));
  return {
    alpha: g1.decodeUnchecked(key.alphaG1),
    beta: linesOf(key.betaG2),
    gamma: linesOf(key.gammaG2),
    delta: linesOf(key.deltaG2),
    inputs: Array.from({ length: key.inputs.length / POINT_BYTES.g1 }, (_, i) =>
      g1.decodeUnchecked(key.inputs.subarray(i * POINT_BYTES.g1, (i + 1) * POINT_BYTES.g1)),
    ),
  };
}

/** Whether a proof is valid for these public inputs. Returns false for a malformed proof or input. */
export async function verifyProof(
  circuit: Circuit,
  proof: Uint8Array,
  publicInputs: readonly bigint[],
): Promise<boolean> {
  const curve = await loadCurve();
  const { g1, g2, pairing } = curve;
  prepared[circuit] ??= prepare(curve, circuit);
  const key = prepared[circuit];
  const inputs = [1n, ...publicInputs];
  if (inputs.length !== key.inputs.length || inputs.some(input => input < 0n || input >= ORDER)) return false;

  const a = g1.decompress(proof.subarray(0, B_START));
  const b = g2.decompress(proof.subarray(B_START, C_START));
  const c = g1.decompress(proof.subarray(C_START));
  if (!a || !b || !c) return false;

  // Many inputs are single bits, which need no multiplication.
  const terms = inputs.map((input, i) => [input, key.inputs[i]!] as const);
  const statement = terms
    .filter(([input]) => input === 1n)
    .reduce((sum, [, point]) => g1.add(sum, point), g1.combine(terms.filter(([input]) => input > 1n)));

  return pairing.productIsOne([
    [g1.negate(a), pairing.linesOf(b)],
    [key.alpha, key.beta],
    [statement, key.gamma],
    [c, key.delta],
  ]);
}
