/** Known when the extension is built, so each browser's build holds only its own code. */
export const IS_FIREFOX = import.meta.env.MODE === 'firefox';
