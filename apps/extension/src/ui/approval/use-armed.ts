import { useEffect, useState } from 'react';

/** Longer than the gap within a double click, so that a click meant for something else cannot approve. */
export const ARMING_MS = 500;

/**
 * Whether the window has been visible and focused, with this `content`, for a moment. A site can time its request so
 * that the popup appears under a click, or uncover one that waits behind its own window.
 */
export function useArmed(content: number): boolean {
  const [armedFor, setArmedFor] = useState<number>();
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const isWatched = (): boolean => document.visibilityState === 'visible' && document.hasFocus();
    const wait = (): void => {
      const wasWatched = isWatched();
      timer = setTimeout(() => {
        if (wasWatched && isWatched()) setArmedFor(content);
        else wait();
      }, ARMING_MS);
    };
    const restart = (): void => {
      clearTimeout(timer);
      setArmedFor(undefined);
      wait();
    };
    const listening = new AbortController();
    const { signal } = listening;
    window.addEventListener('focus', restart, { signal });
    window.addEventListener('blur', restart, { signal });
    document.addEventListener('visibilitychange', restart, { signal });
    wait();
    return () => {
      clearTimeout(timer);
      listening.abort();
    };
  }, [content]);
  return armedFor === content;
}
