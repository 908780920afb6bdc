/** The engine holds this Web Lock for as long as it lives, so whoever gets it knows that the engine is gone. */
export const ENGINE_LOCK = 'gloam-engine';

export const untilEngineGone = (): Promise<void> =>
  navigator.locks.request(ENGINE_LOCK, { mode: 'shared' }, () => undefined);
