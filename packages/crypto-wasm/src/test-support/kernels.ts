import { setFlagsFromString } from 'node:v8';
import { vi } from 'vitest';

// Node 20 keeps relaxed SIMD behind a flag. Later versions have it on, and no longer know the flag.
if (parseInt(process.versions.node) < 22) setFlagsFromString('--experimental-wasm-relaxed-simd');

/**
 * Imports a module twice: as on an engine without relaxed SIMD, and as on this one. The second is left out, with a
 * warning, where the processor has no fused multiply-add.
 */
export async function withEachKernel(load) {
  const variants = [];
  for (const kernel of ['portable', 'fused']) {
    vi.resetModules();
    const validate = vi.spyOn(WebAssembly, 'validate');
    if (kernel === 'portable') validate.mockReturnValue(false);
    const isFused = (await import('../kernel.ts')).fusedKernel() !== null;
    validate.mockRestore();
    if (isFused === (kernel === 'fused')) variants.push({ kernel, ...(await load()) });
    else console.warn(`Skipping the ${kernel} kernel, which cannot run here.`);
  }
  return variants;
}
