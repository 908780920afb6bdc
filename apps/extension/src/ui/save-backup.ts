import { download } from './components/download.ts';

/** Returns the file's name. The browser does not report whether it was saved. */
export function saveBackup(text: string): string {
  // Swedish dates are those of ISO 8601, and this one is in the user's time zone.
  const name = `gloam-backup-${new Date().toLocaleDateString('sv')}.json`;
  download(name, text, 'application/json');
  return name;
}
