// Addresses on other chains. A transfer to one that its chain cannot read is at best refunded days later.
import { bech32, bech32m } from '@scure/base';
import { GloamError } from '../errors.ts';
import { withoutCaption } from '../typed-text.ts';
import type { ListedChannel } from './registry.ts';

const MAX_LENGTH = 1024;
/** The valid lengths: 20 bytes for an account's key hash, and 32 for a contract or a module. */
const ADDRESS_BYTES = [20, 32];

const refuse = (message: string): GloamError => new GloamError('invalid_argument', message);
const isEthereumStyle = (text: string): boolean => /^0x[\da-f]{40}$/i.test(text);

/**
 * Throws unless the address belongs to the chain that `channel` leads to. `channels` lets the error name the chain that
 * a wrong address belongs to.
 */
export function checkCounterpartyAddress(
  address: string,
  channel: ListedChannel,
  channels: readonly ListedChannel[],
): void {
  const wanted = `An address on ${channel.name} starts with ${channel.prefix}1.`;
  if (isEthereumStyle(address)) throw refuse(`That is an Ethereum-style address. ${wanted}`);
  if (/^t?penumbra/i.test(address)) throw refuse(`That is a Penumbra address, which Send pays. ${wanted}`);
  const decoded = bech32.decodeUnsafe(address, false);
  if (decoded && decoded.prefix !== channel.prefix) {
    const owner = channels.find(({ prefix }) => prefix === decoded.prefix)?.name;
    throw refuse(`That is an address on ${owner ?? 'another chain'}. ${wanted}`);
  }
  if (!address.toLowerCase().startsWith(`${channel.prefix}1`)) throw refuse(`That is not an address. ${wanted}`);
  const bytes = decoded && bech32.fromWordsUnsafe(decoded.words);
  if (!bytes) throw refuse(`That ${channel.name} address has a typo: its checksum does not match.`);
  if (!ADDRESS_BYTES.includes(bytes.length))
    throw refuse(`That is too ${bytes.length < 20 ? 'short' : 'long'} for an address on ${channel.name}.`);
}

/**
 * Parses a typed or pasted address. If the registry does not list the channel, only a Bech32 checksum can be checked.
 */
export function parseCounterpartyAddress(typed: string, channelId: string, channels: readonly ListedChannel[]): string {
  if (typed.length > MAX_LENGTH) throw refuse('This is far too long to be an address.');
  const text = withoutCaption(typed)
    .replace(/[\s\p{Default_Ignorable_Code_Point}]/gu, '')
    .replace(/^["'`“‘<(]+|["'`”’>).,;]+$/g, '');
  const lower = text.toLowerCase();
  if (!text) throw refuse('The address on the other chain is missing.');
  const channel = channels.find(({ id }) => id === channelId);
  if (channel) {
    checkCounterpartyAddress(lower, channel, channels);
    return lower;
  }
  if (/^t?penumbra/.test(lower)) throw refuse('That belongs to Penumbra. To pay a Penumbra address, use Send.');
  if (isEthereumStyle(text)) return text;
  if (bech32.decodeUnsafe(lower, false) ?? bech32m.decodeUnsafe(lower, false)) return lower;
  throw refuse('This is not an address of another chain, or it has a typo: its checksum does not match.');
}
