import { useEffect, useState } from 'react';
import { messageOf } from '../errors.ts';

const PAUSE_MS = 700;

/**
 * What `read` finds wrong with a field's text, once the user pauses. Text that is half typed is not called wrong.
 * Waiting for the field to lose the focus instead would move the button that is being clicked.
 */
export function useCheck(typed: string, read: (typed: string) => unknown): string | undefined {
  const [settled, setSettled] = useState<string>();
  useEffect(() => {
    const timer = setTimeout(() => setSettled(typed), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  try {
    if (settled === typed && typed.trim()) read(typed);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
