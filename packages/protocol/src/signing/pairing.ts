// An offline signer exports its viewing key as a Uniform Resource, `ur:penumbra-accounts`.
import { parseViewingKey, walletIdOf } from '@gloam/crypto-wasm';
import { equalBytes, numberToBytesBE } from '@noble/curves/utils.js';
import { concatBytes } from '@noble/hashes/utils.js';
import type { FullViewingKey } from '@penumbra-zone/protobuf/penumbra/core/keys/v1/keys_pb';
import { decode, encode, Tagged } from 'cborg';
import { GloamError, ifValid } from '../errors.ts';
import { formatViewingKey, parseTypedViewingKey } from '../typed-viewing-key.ts';

const START = 'ur:penumbra-accounts/';
const KEY_TAG = 49302;
/** Each byte's two letters, as the Bytewords standard (BCR-2020-012) has them. */
const PAIRS = (
  'aeadaoaxaaahamatayasbkbdbnbtbabsbebybgbwbbbzcmchcscfcycwcecackctcxclcpcndkdadsdidedtdrdndwdpdmdldyeheyeo' +
  'eeecenemetesftfrfnfsfmfhfzfpfwfxfyfefgflfdgagegrgsgtglgwgdgygmgughgohfhghdhkhthphhhlhyhehnhsidiaieihiyio' +
  'isinimjejzjnjtjljojsjpjkjykpkoktkskkknkgkekikblblalylflslrlplnltloldlelulklgmnmymhmemomumwmdmtmsmknlnynd' +
  'nsntnnnenboyoeotoxonolospdptpkpypspmplpepfpaprqdqzrerprlrorhrdrkrfryrnrsrtsesasrssskswstspsosgsbsfsntotk' +
  'titttdtetytltbtstptatnuyuoutueurvtvyvovlvevwvavdvswlwdwmwpwewywswtwnwzwfwkykynylyaytzszoztzczezm'
).match(/../g)!;

function checksumOf(bytes: Uint8Array): Uint8Array {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0xedb88320 & -(crc & 1));
  }
  return numberToBytesBE(~crc >>> 0, 4);
}

export function formatPairing(key: FullViewingKey): string {
  const account = new Map<number, unknown>([
    [1, formatViewingKey(key.inner)],
    [2, 0],
  ]);
  const cbor = encode(
    new Map<number, unknown>([
      [1, walletIdOf(parseViewingKey(key))],
      [2, [new Tagged(KEY_TAG, account)]],
    ]),
  );
  return START + Array.from(concatBytes(cbor, checksumOf(cbor)), byte => PAIRS[byte]).join('');
}

/** Reads a pairing code, or a plain viewing key. */
export function parsePairing(typed: string): FullViewingKey {
  const text = typed.slice(0, 4096).replace(/\s/g, '').toLowerCase();
  if (!text.includes('ur:')) return parseTypedViewingKey(typed);
  const words = /ur:penumbra-accounts\/([a-z]*)/.exec(text)?.[1];
  if (words === undefined) throw new GloamError('invalid_argument', 'This pairing code is not for Penumbra.');
  const bytes = Uint8Array.from(words.match(/..?/g) ?? [], pair => PAIRS.indexOf(pair));
  const cbor = bytes.subarray(0, -4);
  const key =
    equalBytes(checksumOf(cbor), bytes.subarray(-4)) &&
    ifValid(() => {
      type Fields = Map<number, unknown>;
      const fields = decode(cbor, { useMaps: true, tags: Tagged.preserve(KEY_TAG) }) as Fields;
      return ((fields.get(2) as Tagged[])[0]!.value as Fields).get(1);
    });
  if (typeof key !== 'string') throw new GloamError('invalid_argument', 'This pairing code is cut off or has a typo.');
  return parseTypedViewingKey(key);
}
