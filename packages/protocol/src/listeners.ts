export interface Listeners<News extends unknown[] = []> {
  /** Returns a function that removes the listener. */
  add: (listener: (...news: News) => void) => () => void;
  tell: (...news: News) => void;
}

export function createListeners<News extends unknown[] = []>(): Listeners<News> {
  const listeners = new Set<(...news: News) => void>();
  return {
    add(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    tell: (...news) => [...listeners].forEach(listener => listener(...news)),
  };
}
