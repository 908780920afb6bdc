import { GloamError } from '@gloam/protocol';

/** The result of some fixed-point arithmetic, or undefined if it overflows or divides by zero. */
export function unlessOverflow<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof GloamError && error.code === 'out_of_range') return undefined;
    throw error;
  }
}
