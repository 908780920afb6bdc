// Which of a block's transactions touch the wallet.
import { idOf } from '@gloam/storage';
import { MsgAcknowledgement, MsgRecvPacket, MsgTimeout } from '@penumbra-zone/protobuf/ibc/core/channel/v1/tx_pb';
import type { Action, Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { Activity } from './apply.ts';
import { commitmentOf, createdAt, type OwnedRecord } from './scan-state.ts';

/** A key for a commitment, a nullifier or an IBC packet. A record and the action behind it give the same key. */
export type Trace = string;

const packetTrace = (channel: string, sequence: bigint, sender: unknown): Trace =>
  JSON.stringify([channel, String(sequence), sender]);

/**
 * The node sometimes leaves a payload's source out. After genesis, such a payload most likely came from a transaction.
 */
export const lacksSource = (record: OwnedRecord): boolean => !record.source?.source.case && createdAt(record) > 0n;

/** The key that finds the transaction which created this record. Genesis notes and the chain's rewards have none. */
export function traceOfCreation(record: OwnedRecord): Trace | undefined {
  const source = record.source?.source;
  if (source?.case === 'transaction' || lacksSource(record)) return commitmentOf(record);
  if (source?.case !== 'ics20Transfer') return undefined;
  return packetTrace(source.value.channelId, source.value.packetSeq, source.value.sender);
}

export const tracesOfActivity = ({ created, spent }: Activity): Set<Trace> =>
  new Set([
    ...created.flatMap(record => traceOfCreation(record) ?? []),
    ...spent.map(record => idOf(record.nullifier)),
  ]);

/** A deposit is a received packet. A refund is the timeout or the failed acknowledgement of one that we sent. */
function traceOfRelay({ typeUrl, value }: { typeUrl: string; value: Uint8Array }): Trace[] {
  const type = [MsgRecvPacket, MsgAcknowledgement, MsgTimeout].find(({ typeName }) => typeUrl === `/${typeName}`);
  try {
    const packet = type?.fromBinary(value).packet;
    if (!packet) return [];
    const { sender } = JSON.parse(new TextDecoder().decode(packet.data)) as { sender?: unknown };
    return [packetTrace(packet.sourceChannel, packet.sequence, sender)];
  } catch {
    // Anyone may relay a packet that is not a transfer.
    return [];
  }
}

function tracesOfAction({ action }: Action): Trace[] {
  switch (action.case) {
    case 'spend':
      return [idOf(action.value.body?.nullifier)];
    case 'output':
      return [idOf(action.value.body?.notePayload?.noteCommitment)];
    case 'swap':
      return [idOf(action.value.body?.payload?.commitment)];
    case 'swapClaim': {
      const { nullifier, output1Commitment, output2Commitment } = action.value.body ?? {};
      return [nullifier, output1Commitment, output2Commitment].map(idOf);
    }
    case 'ibcRelayAction':
      return action.value.rawAction ? traceOfRelay(action.value.rawAction) : [];
    default:
      return [];
  }
}

export const tracesOfTransaction = ({ body }: Transaction): Trace[] => body?.actions.flatMap(tracesOfAction) ?? [];
