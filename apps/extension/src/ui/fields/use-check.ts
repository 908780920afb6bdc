import { useEffect, useState } from 'react';
import { messageOf } from '../errors.ts';

const PAUSE_MS = 700;

/** Whether `typed` has stayed the same for a while. */
export function useIsSettled(typed: string, pauseMs = PAUSE_MS): boolean {
  const [settled, setSettled] = useState<string>();
  useEffect(() => {
    const timer = setTimeout(() => setSettled(typed), pauseMs);
    return () => clearTimeout(timer);
  }, [typed, pauseMs]);
  return settled === typed;
}

/**
 * The error that `read` throws for a field's text, once the user pauses, so that half-typed text gets no error. Waiting
 * for the field to lose the focus instead would move the button that is being clicked.
 */
export function useCheck(typed: string, read: (typed: string) => unknown): string | undefined {
  const isSettled = useIsSettled(typed);
  try {
    if (isSettled && typed.trim()) read(typed);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
