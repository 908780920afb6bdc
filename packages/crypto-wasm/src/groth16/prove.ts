// Turns a plan into tasks for any number of threads, and gathers their results. It does no arithmetic itself.
import { concatBytes } from '@noble/curves/utils.js';
import type { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import {
  Action,
  TransactionPlan,
  type WitnessData,
} from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import { POINT_BYTES, SCALAR_BYTES } from '../bls12-377/parameters.ts';
import { termCount, type Terms } from '../msm/terms.ts';
import { type Circuit, circuitOf } from './circuits.ts';
import type { Query } from './finish.ts';
import type { KeySource } from './key-cache.ts';
import type { ActionRequest } from './official-instance.ts';
import { domainOf, type Rows } from './quotient.ts';
import type { RunProofTask } from './tasks.ts';

export interface ProofRequest {
  readonly plan: TransactionPlan;
  readonly witness: WitnessData;
  readonly fullViewingKey: FullViewingKey;
}

export interface ProofOptions {
  readonly signal?: AbortSignal;
  /** From 0 to 1. It never falls, and reaches 1 when every proof is made and verified. */
  readonly onProgress?: (fraction: number) => void;
}

export interface ProvenActions {
  /** One for each action of the plan, in its order. */
  readonly actions: Action[];
  /** Whether one of our own proofs failed, so that the unmodified module made it again. */
  readonly usedFallback: boolean;
}

export interface Threads {
  readonly size: number;
  readonly run: RunProofTask;
}

interface Context {
  readonly threads: Threads;
  readonly keyOf: KeySource;
  readonly signal: AbortSignal;
  /** How many threads each proof should be able to keep busy. */
  readonly threadsPerProof: number;
}

/** How long each circuit takes, roughly, where an output takes 1. */
const EFFORT: Record<Circuit, number> = {
  output: 1,
  undelegateClaim: 1,
  swap: 2,
  spend: 3.3,
  delegatorVote: 3.4,
  swapClaim: 4,
};

/** Each part's share of a proof's time. The rest is for finishing. */
const SHARE = { witness: 0.03, quotient: 0.1, c: 0.54, b: 0.21, a: 0.1 };

/** The share of C's time that its quotient terms take. */
const QUOTIENT_PART = 0.65;

/** A piece with fewer terms than this wastes much of its time on summing buckets. */
const SMALLEST_PIECE = 4096;

async function quotientOf({ threads: { run }, signal }: Context, rows: Rows): Promise<Uint8Array> {
  const size = domainOf(rows);
  const [a, b, c] = await Promise.all([
    run('moveToCoset', { size, row: rows.a }, { signal }),
    run('moveToCoset', { size, row: rows.b }, { signal }),
    run('interpolateProducts', rows, { signal }),
  ]);
  return run('findQuotient', { size, a, b, c }, { signal });
}

function splitTerms(terms: Terms, wanted: number): Terms[] {
  const { group, points, scalars } = terms;
  const count = termCount(terms);
  const pieces = Math.max(1, Math.min(Math.round(wanted), Math.floor(count / SMALLEST_PIECE)));
  return Array.from({ length: pieces }, (_, i) => {
    const from = Math.floor((i * count) / pieces);
    const to = Math.floor(((i + 1) * count) / pieces);
    const part = points.subarray(from * POINT_BYTES[group], to * POINT_BYTES[group]);
    return {
      group,
      // Posting a view of unshared memory would copy its whole buffer, so copy only the slice.
      points: points.buffer instanceof ArrayBuffer ? part.slice() : part,
      scalars: scalars.slice(from * SCALAR_BYTES, to * SCALAR_BYTES),
    };
  });
}

async function proveFast(
  context: Context,
  request: ActionRequest,
  advance: (share: number) => void,
): Promise<Uint8Array> {
  const { threads, keyOf, signal, threadsPerProof } = context;
  const loading = keyOf(request.circuit!);
  const { action, assignment, blinded, rows } = await threads.run('computeWitness', request, { signal });
  advance(SHARE.witness);

  /** The multi-scalar multiplication of `scalars` with the query's points from index `first` on, as partial sums. */
  async function multiply(query: Query, scalars: Uint8Array, share = SHARE[query], first = 0): Promise<Uint8Array[]> {
    const group = query === 'b' ? 'g2' : 'g1';
    const points = (await loading).queries[query].subarray(first * POINT_BYTES[group]);
    const pieces = splitTerms({ group, points, scalars }, threadsPerProof * share);
    // Pieces run after the short tasks that others wait for, and longest first, so that all threads finish together.
    const rank = (EFFORT[request.circuit!] * share) / pieces.length;
    const sumOf = (piece: Terms) => threads.run('msmVariableTime', piece, { signal, rank });
    return Promise.all(
      pieces.map(piece =>
        sumOf(piece).then(sum => {
          advance(share / pieces.length);
          return sum;
        }),
      ),
    );
  }
  async function multiplyC(): Promise<Uint8Array[]> {
    const quotient = quotientOf(context, rows).then(found => {
      advance(SHARE.quotient);
      return found;
    });
    // This only prevents an unhandled rejection. The quotient is awaited below, unless the key cannot be read, and then
    // that error is thrown instead.
    quotient.catch(() => undefined);
    const count = (await loading).queries.c.length / POINT_BYTES.g1;
    const quotientCount = domainOf(rows) - 1;
    const rest = concatBytes(assignment.subarray(blinded.length - (count - quotientCount) * SCALAR_BYTES), blinded);
    // One multiplication is less work in total. With spare threads, splitting it lets the rest start before the
    // quotient is ready.
    if (threadsPerProof <= 1) return multiply('c', concatBytes(await quotient, rest));
    const ofQuotient = quotient.then(scalars => multiply('c', scalars, SHARE.c * QUOTIENT_PART));
    return (await Promise.all([ofQuotient, multiply('c', rest, SHARE.c * (1 - QUOTIENT_PART), quotientCount)])).flat();
  }
  const [c, b, a] = await Promise.all([multiplyC(), multiply('b', assignment), multiply('a', assignment)]);
  return threads.run('finishProof', { request, action, fixed: (await loading).fixed, sums: { a, b, c } }, { signal });
}

function actionRequests({ plan, witness, fullViewingKey }: ProofRequest): ActionRequest[] {
  // Decoding a plan checks every address in it, so each task gets a plan without the other actions.
  const common = {
    plan: new TransactionPlan({ memo: plan.memo, transactionParameters: plan.transactionParameters }).toBinary(),
    fullViewingKey: fullViewingKey.toBinary(),
    witness: witness.toBinary(),
  };
  return plan.actions.map(actionPlan => ({
    ...common,
    circuit: circuitOf(actionPlan.action.case),
    actionPlan: actionPlan.toBinary(),
  }));
}

/** Builds every action of a plan, each with a verified proof if it needs one. An abort rejects with its reason. */
export async function proveOnThreads(
  threads: Threads,
  keyOf: KeySource,
  proofRequest: ProofRequest,
  { signal: outer, onProgress }: ProofOptions = {},
): Promise<ProvenActions> {
  const failure = new AbortController();
  const signal = outer ? AbortSignal.any([outer, failure.signal]) : failure.signal;
  signal.throwIfAborted();

  const effortOf = ({ circuit }: ActionRequest): number => (circuit ? EFFORT[circuit] : 0);
  const requests = actionRequests(proofRequest);
  const unproven = requests.filter(({ circuit }) => !circuit);
  const queue = requests.filter(({ circuit }) => circuit).sort((a, b) => effortOf(b) - effortOf(a));
  const totalEffort = requests.reduce((sum, request) => sum + effortOf(request), 0);
  const built = new Map<ActionRequest, Action>();
  let done = 0;
  let usedFallback = false;

  async function prove(request: ActionRequest): Promise<void> {
    const share = effortOf(request) / (totalEffort || 1);
    const context = { threads, keyOf, signal, threadsPerProof: threads.size * share };
    function advance(part: number): void {
      if (signal.aborted || built.size >= requests.length) return;
      done += part * share;
      onProgress?.(done);
    }
    // If our prover fails, the official one makes the proof instead, and `usedFallback` reports that to the caller. A
    // fault in the plan or the key fails the official prover too, and that error is thrown.
    const bytes = await proveFast(context, request, advance).catch(() => {
      signal.throwIfAborted();
      usedFallback = true;
      return threads.run('proveUnmodified', request, { signal });
    });
    built.set(request, Action.fromBinary(bytes));
  }

  // A proof in progress holds megabytes of scalars, so only enough are started to keep every thread busy.
  async function drain(): Promise<void> {
    while (queue.length > 0) await prove(queue.shift()!);
  }
  async function buildOthers(): Promise<void> {
    const others = unproven.length > 0 ? await threads.run('buildUnproven', unproven, { signal }) : [];
    others.forEach((bytes, i) => built.set(unproven[i]!, Action.fromBinary(bytes)));
  }
  try {
    await Promise.all([...Array.from({ length: threads.size + 1 }, drain), buildOthers()]);
  } catch (error) {
    failure.abort(error);
    throw error;
  }
  onProgress?.(1);
  return { actions: requests.map(request => built.get(request)!), usedFallback };
}
