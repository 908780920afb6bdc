/** The engine holds this Web Lock for as long as it lives, so whoever gets it knows that the engine is gone. */
export const ENGINE_LOCK = 'gloam-engine';
