// A direct implementation of Poseidon377, with the parameters of the specification's "Poseidon Parameter Generation".
import { numberToBytesLE } from '@noble/curves/utils.js';
import { utf8ToBytes } from '@noble/hashes/utils.js';
import { Fq, reduceToFq } from '../fields.ts';
import { createTranscript } from './merlin.ts';

export const FULL_ROUNDS = 8;
export const PARTIAL_ROUNDS = 31;
const ALPHA = 17n;
const SECURITY_BITS = 128;

export interface PoseidonParameters {
  /** One row for each round. */
  roundConstants: bigint[][];
  mds: bigint[][];
}

/** The parameters for a state of `size` elements: the domain separator and the inputs. */
export function poseidonParameters(size: number): PoseidonParameters {
  const transcript = createTranscript('round-constants');
  transcript.append('dom-sep', utf8ToBytes('poseidon-paramgen'));
  transcript.append('t', numberToBytesLE(size, 8));
  transcript.append('M', numberToBytesLE(SECURITY_BITS, 8));
  transcript.append('p', numberToBytesLE(Fq.ORDER, 32));
  transcript.append('r_F', Uint8Array.of(FULL_ROUNDS));
  transcript.append('r_P', Uint8Array.of(PARTIAL_ROUNDS));
  transcript.append('alpha', numberToBytesLE(ALPHA, 4));
  const nextConstant = (): bigint => reduceToFq(transcript.challenge('round-constant', (Fq.BITS + 135) >> 3));
  const row = <T>(entry: (index: number) => T): T[] => Array.from({ length: size }, (_, index) => entry(index));
  return {
    roundConstants: Array.from({ length: FULL_ROUNDS + PARTIAL_ROUNDS }, () => row(nextConstant)),
    mds: row(i => row(j => Fq.inv(BigInt(i + size + j)))),
  };
}

const parametersBySize: PoseidonParameters[] = [];

export function poseidon(domain: bigint, inputs: readonly bigint[]): bigint {
  let state = [domain, ...inputs];
  parametersBySize[state.length] ??= poseidonParameters(state.length);
  const { roundConstants, mds } = parametersBySize[state.length]!;
  for (const [round, constants] of roundConstants.entries()) {
    const isFull = round < FULL_ROUNDS / 2 || round >= FULL_ROUNDS / 2 + PARTIAL_ROUNDS;
    const boxed = state.map((x, i) =>
      isFull || i === 0 ? Fq.pow(Fq.add(x, constants[i]!), ALPHA) : x + constants[i]!,
    );
    state = mds.map(row => Fq.create(row.reduce((sum, entry, j) => sum + entry * boxed[j]!, 0n)));
  }
  return state[1]!;
}
