import { formatLogEntry } from '@gloam/protocol';
import { readLog } from '../../event-log.ts';

/** The build fills this in. */
declare const BUILD_COMMIT: string;

/** The version, the browser and the log. It reads nothing from the wallet, so it works while that is locked or damaged. */
export async function makeReport(): Promise<string> {
  const entries = await readLog();
  return [
    `Gloam ${chrome.runtime.getManifest().version}`,
    `Commit: ${BUILD_COMMIT}`,
    `Browser: ${navigator.userAgent}`,
    '',
    entries.length > 0 ? 'Events, newest first, in UTC. Repeats within a minute are left out.' : 'The log is empty.',
    ...entries.toReversed().map(formatLogEntry),
    '',
  ].join('\n');
}
