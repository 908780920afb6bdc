const PAGE = 65536;
const CACHE_LINE = 64;

export interface KernelMemory {
  readonly memory: WebAssembly.Memory;
  readonly heapBase: { readonly value: number };
}

/**
 * Lays regions of these sizes over a kernel's heap, growing it if need be, and gives their addresses. They hold
 * whatever was there before. Views of the memory must be made afterwards.
 */
export function layOut<Name extends string>(
  { memory, heapBase }: KernelMemory,
  sizes: Record<Name, number>,
): Record<Name, number> {
  let top = heapBase.value;
  const addresses = Object.entries<number>(sizes).map(([name, size]) => {
    const address = Math.ceil(top / CACHE_LINE) * CACHE_LINE;
    top = address + size;
    return [name, address];
  });
  if (top > memory.buffer.byteLength) memory.grow(Math.ceil((top - memory.buffer.byteLength) / PAGE));
  return Object.fromEntries(addresses) as Record<Name, number>;
}
