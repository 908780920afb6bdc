// Generating a threshold wallet's key with the other members. That can take longer than the auto-lock, so the progress
// stays in memory until the browser closes.
import { addressAt, parseViewingKey } from '@gloam/crypto-wasm';
import { formatAddress, GloamError, parseTypedViewingKey } from '@gloam/protocol';
import {
  firstMessageOf,
  sendersByRound,
  type KeyGeneration,
  ownNameIn,
  secondMessageOf,
  type Share,
  shareFrom,
  startKeyGeneration,
  takeKeyMessage,
} from '@gloam/protocol/signing';
import { vaultCondition } from '@gloam/storage';
import { Mutex } from 'async-mutex';
import type { Uses } from '../core.ts';

export interface KeyGenerationState {
  name: string;
  threshold: number;
  size: number;
  /** This member's message for each round that has begun. Another member may still need the first. */
  messages: string[];
  heard: [first: string[], second: string[]];
  /** The address of account 0, once the key is generated. */
  address?: string;
}

export interface KeyGenerationCommands {
  keyGeneration(request: object): Promise<KeyGenerationState | null>;
  startKeyGeneration(request: { threshold: number; size: number }): Promise<void>;
  takeKeyMessage(request: { message: string }): Promise<void>;
  endKeyGeneration(request: object): Promise<void>;
}

/** Requires an unlocked wallet or an empty vault, since the first wallet may be a threshold wallet too. */
async function requireAccess({ keyring }: Uses<'keyring'>): Promise<void> {
  if (await keyring.isUnlocked()) return;
  if ((await keyring.exclusively(() => vaultCondition(keyring.copies))) !== 'empty') await keyring.requireUnlocked();
}

async function read(core: Uses<'stores' | 'keyring'>): Promise<KeyGeneration | undefined> {
  await requireAccess(core);
  return (await core.stores.session.get(['keyGeneration'])).keyGeneration as KeyGeneration | undefined;
}

const notBegun = (): GloamError =>
  new GloamError('failed_precondition', 'No wallet is being made, or it is not finished.');

export async function generatedShare(core: Uses<'stores' | 'keyring'>): Promise<Share> {
  const generation = await read(core);
  const share = generation && shareFrom(generation);
  if (!share) throw notBegun();
  return share;
}

export function keyGenerationCommands(core: Uses<'stores' | 'keyring'>): KeyGenerationCommands {
  const mutex = new Mutex();
  const change = (edit: (generation?: KeyGeneration) => KeyGeneration): Promise<void> =>
    mutex.runExclusive(async () => core.stores.session.set({ keyGeneration: edit(await read(core)) }));

  return {
    async keyGeneration() {
      const generation = await read(core);
      if (!generation) return null;
      const { threshold, size, first } = generation;
      const share = shareFrom(generation);
      return {
        threshold,
        size,
        name: ownNameIn(generation),
        heard: sendersByRound(generation),
        messages: [firstMessageOf(generation), ...(first.length === size - 1 ? [secondMessageOf(generation)] : [])],
        address: share && formatAddress(addressAt(parseViewingKey(parseTypedViewingKey(share.fvk)), { account: 0 })),
      };
    },
    startKeyGeneration: ({ threshold, size }) => change(() => startKeyGeneration(threshold, size)),
    takeKeyMessage: ({ message }) =>
      change(generation => {
        if (!generation) throw notBegun();
        return takeKeyMessage(generation, message);
      }),
    endKeyGeneration: () => requireAccess(core).then(() => core.stores.session.remove(['keyGeneration'])),
  };
}
