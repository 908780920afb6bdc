import { bech32, bech32m } from '@scure/base';

const MAX_LENGTH = 1024;

/** An address of another chain, however it was pasted. Only a Bech32 one has a checksum that can be checked here. */
export function parseFarAddress(typed: string): string {
  if (typed.length > MAX_LENGTH) throw new Error('This is far too long to be an address.');
  const text = typed.replace(/[\s\p{Default_Ignorable_Code_Point}]/gu, '');
  const lower = text.toLowerCase();
  if (!text) throw new Error('The address on the other chain is missing.');
  if (/^t?penumbra/.test(lower)) throw new Error('That belongs to Penumbra. To pay a Penumbra address, use Send.');
  if (/^0x[\da-f]{40}$/.test(lower)) return text;
  if (bech32.decodeUnsafe(lower, false) ?? bech32m.decodeUnsafe(lower, false)) return lower;
  throw new Error('This is not an address of another chain, or it has a typo: its checksum does not match.');
}
