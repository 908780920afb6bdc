// A browser stops the background after 30 seconds with no event or extension call, even while a promise is pending.
const BEAT_MS = 20_000;

let holders = 0;
let beat: ReturnType<typeof setInterval> | undefined;

/** Keeps the background running until the returned function is called. */
export function keepAwake(): () => void {
  holders++;
  if (holders === 1) beat = setInterval(() => void chrome.runtime.getPlatformInfo(), BEAT_MS);
  return () => {
    holders--;
    if (holders === 0) clearInterval(beat);
  };
}
