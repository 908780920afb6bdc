// A backup file is the vault as JSON, under a marker that tells it from any other file.
import { decodeText, GloamError } from '@gloam/protocol';
import { DamagedVault, parseVault, type Vault } from './vault.ts';

const KIND = 'gloam-backup';
/** Above the fullest vault that `LIMITS` allows, saved as UTF-16. */
const MAX_BYTES = 8 * 1024 * 1024;

const refuse = (message: string): GloamError => new GloamError('invalid_argument', message);

export class DamagedBackup extends GloamError {
  constructor() {
    super('data_loss', 'This backup is damaged or cut short. Try another copy of it, or import the recovery phrase.');
  }
}

export const formatBackup = (vault: Vault): string => `${JSON.stringify({ kind: KIND, ...vault }, null, 2)}\n`;

/** Call this before reading a file into memory. */
export function checkBackupSize(bytes: number): void {
  if (bytes > MAX_BYTES) throw refuse(`This file is over ${MAX_BYTES / 2 ** 20} MiB, so it is not a Gloam backup.`);
}

/** Reads a backup in UTF-8 or UTF-16, with or without a byte-order mark, however its lines were broken since. */
export function parseBackup(bytes: Uint8Array): Vault {
  checkBackupSize(bytes.length);
  // No value holds white space or a zero byte. A backup is ASCII, so UTF-16 with no mark differs only by zero bytes.
  const text = decodeText(bytes).replace(/[\s\0]+/g, '');
  if (text === '') throw refuse('This file is empty.');
  if (!text.includes(`"kind":"${KIND}"`)) {
    throw refuse('This file is not a Gloam backup. Those have names such as gloam-backup-2026-01-31.json.');
  }
  try {
    return parseVault(JSON.parse(text));
  } catch (error) {
    throw error instanceof GloamError && !(error instanceof DamagedVault) ? error : new DamagedBackup();
  }
}
