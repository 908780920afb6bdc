const PAGE = 65536;
const CACHE_LINE = 64;

export interface KernelMemory {
  readonly memory: WebAssembly.Memory;
  readonly heapBase: { readonly value: number };
}

/**
 * Places regions of these sizes in a kernel's heap, growing it if needed, and returns their addresses. The regions are
 * not cleared. Create views of the memory afterwards, because growing detaches them.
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
