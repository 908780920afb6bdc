export { type Circuit, circuitOf, CIRCUITS } from '../groth16/circuits.ts';
export { createKeyCache } from '../groth16/key-cache.ts';
export type { ActionRequest } from '../groth16/official-instance.ts';
export { proveInProcess } from '../groth16/prove-in-process.ts';
export { type ProofOptions, type ProofRequest, type ProvenActions, proveOnThreads } from '../groth16/prove.ts';
export { readProvingKey } from '../groth16/proving-keys.ts';
export { statementOf } from '../groth16/public-inputs.ts';
export { verifyProof } from '../groth16/verify.ts';
export { msmKernels } from '../msm/kernel.ts';
