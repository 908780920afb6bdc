// The group operations that viewing needs, on 32-byte encodings, in the kernel. decaf377.ts has the BigInt versions.
import { fieldBytes, Fq, Fr } from './fields.ts';
import { portableKernel } from './kernel.ts';

export const BASEPOINT = fieldBytes(8n);

export function isElement(bytes: Uint8Array): boolean {
  if (bytes.length !== 32) return false;
  const { exports, memory, heap } = portableKernel();
  memory.set(bytes, heap);
  return exports.isElement(heap) === 1;
}

/** `scalar` times the element that `bytes` encode, or undefined if they encode none. */
export function multiply(bytes: Uint8Array, scalar: bigint): Uint8Array<ArrayBuffer> | undefined {
  if (bytes.length !== 32) return undefined;
  const { exports, memory, heap } = portableKernel();
  memory.set(bytes, heap);
  memory.set(fieldBytes(Fr.create(scalar)), heap + 32);
  return exports.multiply(heap, heap, heap + 32) ? memory.slice(heap, heap + 32) : undefined;
}

/** The Elligator 2 map from a field element to the group. */
export function mapToGroup(r: bigint): Uint8Array<ArrayBuffer> {
  const { exports, memory, heap } = portableKernel();
  memory.set(fieldBytes(Fq.create(r)), heap);
  exports.mapToGroup(heap, heap);
  return memory.slice(heap, heap + 32);
}
