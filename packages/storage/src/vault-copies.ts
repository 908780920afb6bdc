// The vault is stored twice, in two stores that fail independently. The second copy is written first, so a change takes
// effect with the one write to the main copy, and whatever the user was told is saved is in both. Calls must not
// overlap.
import { GloamError, logError, logFailure } from '@gloam/protocol';
import { DamagedVault, NewerVault, parseVault, type Vault } from './vault.ts';

export interface Slot {
  /** Undefined if the slot is empty. */
  read(): Promise<unknown>;
  write(vault: Vault): Promise<void>;
  clear(): Promise<void>;
}

export interface Copies {
  main: Slot;
  second: Slot;
  /** Keeps a damaged vault permanently, in a place that is never overwritten. */
  setAside(damaged: unknown): Promise<void>;
}

/**
 * Why the vault cannot be opened. If it is `recoverable`, the main copy is damaged or gone but the second is intact.
 */
export type VaultTrouble = 'recoverable' | 'damaged' | 'newer';

type SlotState = { is: 'whole'; vault: Vault } | { is: 'empty' | 'newer' } | { is: 'damaged'; stored: unknown };

export class NotSaved extends GloamError {
  constructor(cause: unknown) {
    const message = 'The disk refused to store this, so nothing was changed. Free some disk space and try again.';
    super('resource_exhausted', message, { cause });
  }
}

async function read(slot: Slot): Promise<SlotState> {
  let stored: unknown;
  try {
    stored = await slot.read();
    return stored === undefined ? { is: 'empty' } : { is: 'whole', vault: parseVault(stored) };
  } catch (error) {
    if (error instanceof NewerVault) return { is: 'newer' };
    if (error instanceof DamagedVault) return { is: 'damaged', stored };
    throw error;
  }
}

export async function vaultCondition(copies: Copies): Promise<'empty' | 'whole' | VaultTrouble> {
  const main = await read(copies.main);
  // An intact main copy is enough, even if the second store cannot be read.
  const second = await read(copies.second).catch((error: unknown) => {
    if (main.is !== 'whole') throw error;
    logError("Could not read the vault's second copy", error);
    return main;
  });
  if (main.is === 'newer' || second.is === 'newer') return 'newer';
  if (main.is === 'whole') return 'whole';
  if (second.is === 'whole') return 'recoverable';
  return main.is === 'empty' && second.is === 'empty' ? 'empty' : 'damaged';
}

async function requireCondition(copies: Copies, ...allowed: ('empty' | 'whole' | VaultTrouble)[]): Promise<void> {
  const condition = await vaultCondition(copies);
  if (allowed.includes(condition)) return;
  if (condition === 'newer') throw new NewerVault();
  if (condition === 'whole')
    throw new GloamError('already_exists', 'Gloam already has a wallet, and it was left as it is.');
  if (condition === 'empty') throw new GloamError('failed_precondition', 'Gloam has no wallet yet.');
  throw new DamagedVault();
}

const orNotSaved = (write: Promise<void>): Promise<void> =>
  write.catch((cause: unknown) => Promise.reject(new NotSaved(cause)));

/** Copies an intact main vault over the second copy if they differ, as after an interrupted write. It never throws. */
export async function mendSecondCopy(copies: Copies): Promise<void> {
  try {
    const main = await read(copies.main);
    const second = await read(copies.second);
    if (main.is !== 'whole' || second.is === 'newer') return;
    if (second.is !== 'whole' || second.vault.checksum !== main.vault.checksum) await copies.second.write(main.vault);
  } catch (error) {
    // The next unlock or change tries again.
    logError("Could not repair the vault's second copy", error);
  }
}

/** Stores a vault in place of an intact one, or as the first. */
export async function saveVault(copies: Copies, vault: Vault, over: 'whole' | 'empty'): Promise<void> {
  await requireCondition(copies, over);
  await orNotSaved(copies.second.write(vault));
  await orNotSaved(copies.main.write(vault)).catch(async (error: unknown) => {
    // Undo the write to the second copy.
    if (over === 'whole') await mendSecondCopy(copies);
    else await copies.second.clear().catch(logFailure("Could not clear the vault's second copy"));
    throw error;
  });
}

async function setAsideIfDamaged(copies: Copies, slot: Slot): Promise<void> {
  const state = await read(slot);
  if (state.is === 'damaged') await orNotSaved(copies.setAside(state.stored));
}

/** Restores the main copy from the second, but only after `open` has succeeded on the second. */
export async function recoverVault<T>(copies: Copies, open: (vault: Vault) => Promise<T>): Promise<T> {
  await requireCondition(copies, 'recoverable');
  const vault = parseVault(await copies.second.read());
  const opened = await open(vault);
  await setAsideIfDamaged(copies, copies.main);
  await orNotSaved(copies.main.write(vault));
  return opened;
}

/** Empties both slots. A damaged copy is set aside first, since it may be all that is left of a phrase. */
export async function clearVault(copies: Copies): Promise<void> {
  await requireCondition(copies, 'empty', 'whole', 'recoverable', 'damaged');
  for (const slot of [copies.second, copies.main]) {
    await setAsideIfDamaged(copies, slot);
    await orNotSaved(slot.clear());
  }
}
