import { download } from './components/download.ts';

export function saveBackup(text: string): void {
  // Swedish dates are those of ISO 8601, and this one is in the user's time zone.
  download(`gloam-backup-${new Date().toLocaleDateString('sv')}.json`, text, 'application/json');
}
