// Members send each other lines of protobuf JSON, as pcli does. A line has no type tag, so its fields decide its kind.
import type { JsonValue, Message } from '@bufbuild/protobuf';
import { ed25519 } from '@noble/curves/ed25519.js';
import { equalBytes } from '@noble/curves/utils.js';
import { jsonOptions } from '@penumbra-zone/protobuf';
import * as pb from '@penumbra-zone/protobuf/penumbra/custody/threshold/v1/threshold_pb';
import { GloamError, ifValid } from '../errors.ts';
import { checkMessageLength } from '../signing/offline-format.ts';
import { memberName } from './share.ts';

const KINDS = {
  introduction: [pb.DKGRound1, 'a first message of making a wallet'],
  dealing: [pb.DKGRound2, 'a second message of making a wallet'],
  plan: [pb.CoordinatorRound1, "a coordinator's first message"],
  commitments: [pb.FollowerRound1, "a co-signer's first answer"],
  packages: [pb.CoordinatorRound2, "a coordinator's second message"],
  shares: [pb.FollowerRound2, "a co-signer's second answer"],
} as const;
type Kind = keyof typeof KINDS;
type Of<K extends Kind> = InstanceType<(typeof KINDS)[K][0]>;

export const refuseMessage = (message: string): GloamError => new GloamError('invalid_argument', message);
export const formatMessage = (message: Message): string => message.toJsonString(jsonOptions);

export function parseAnyMessage(typed: string): { [K in Kind]: { kind: K; message: Of<K> } }[Kind] {
  checkMessageLength(typed.length);
  // Mail and chat programs wrap long lines, and add text around them.
  const line = typed.slice(typed.indexOf('{'), typed.lastIndexOf('}') + 1).replace(/[\r\n]+(> ?)*/g, '');
  const json = ifValid(() => JSON.parse(line) as JsonValue);
  for (const [kind, [type]] of Object.entries(KINDS)) {
    const message = json && ifValid(() => type.fromJson(json, { ...jsonOptions, ignoreUnknownFields: false }));
    if (message && message.toBinary().length > 0) return { kind, message } as never;
  }
  throw refuseMessage(
    typed.includes('{')
      ? 'This message is cut off or altered. Copy the whole of it again.'
      : "This is not a member's message. Those start with {.",
  );
}

export function wrongKind(found: Kind, wanted: Kind): GloamError {
  return refuseMessage(`This is ${KINDS[found][1]}, and Gloam is waiting for ${KINDS[wanted][1]}.`);
}

export function parseMessage<K extends Kind>(typed: string, wanted: K): Of<K> {
  const { kind, message } = parseAnyMessage(typed);
  if (kind !== wanted) throw wrongKind(kind, wanted);
  return message as Of<K>;
}

/**
 * Returns the sender's key. Throws unless the message is signed by another of the `members`, whose message for this
 * round has not arrived before.
 */
export function checkSender(
  sent: { key?: Uint8Array; signature?: Uint8Array; inner?: Message },
  { members, own, received }: { members: Uint8Array[]; own: Uint8Array; received: Uint8Array[] },
): Uint8Array {
  const { key = new Uint8Array(), signature, inner } = sent;
  const isAmong = (keys: Uint8Array[]) => keys.some(known => equalBytes(known, key));
  if (isAmong([own])) throw refuseMessage("This is your own message. Send it on, and give Gloam the others'.");
  if (!isAmong(members))
    throw refuseMessage(`This is from a stranger: ${memberName(key)} is not one of this wallet's.`);
  if (!ifValid(() => ed25519.verify(signature!, inner!.toBinary(), key))) {
    throw refuseMessage(`This has been altered since ${memberName(key)} signed it.`);
  }
  if (isAmong(received)) throw refuseMessage(`This is repeated: Gloam has the message of ${memberName(key)} already.`);
  return key;
}
