// An IBC relayer: it makes the simulated counterparty chain produce a block (app/src/relay.rs), then submits the proof
// to Penumbra and pays the fee.
import type { JsonObject } from '@bufbuild/protobuf';
import { createClient } from '@connectrpc/connect';
import { TEST_VALIDATOR } from '@gloam/devnet';
import { formatAddress, MAX_AMOUNT, parseAddress, parseNodeAddress } from '@gloam/protocol';
import { createNodeClient, type NodeClient, probeNode } from '@gloam/node';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { IbcChannelService } from '@penumbra-zone/protobuf';
import { IbcRelay } from '@penumbra-zone/protobuf/penumbra/core/component/ibc/v1/ibc_pb';
import { ActionPlan, Transaction } from '@penumbra-zone/protobuf/penumbra/core/transaction/v1/transaction_pb';
import type { GetTxResponse } from '@penumbra-zone/protobuf/penumbra/util/tendermint_proxy/v1/tendermint_proxy_pb';
import { buildTransaction } from './build.ts';
import { CHANNELS, OTHER_CHAIN } from './channels.ts';
import { findTransaction, submit } from './submit.ts';

export interface Deposit {
  /** A Penumbra address. */
  to: string;
  /** In base units. */
  amount: bigint;
  /** The other chain's name for the asset. `uother` by default. */
  denom?: string | undefined;
  /** The address on the other chain. */
  sender?: string | undefined;
}

export interface FailedWithdrawal {
  /** The id of the withdrawal's transaction, as bytes or hex. */
  transactionId: Uint8Array | string;
  /** What happens to its packets on the other chain. `error` by default. */
  outcome?: 'error' | 'timeout' | undefined;
}

/** The relayer's own transaction, whose block holds the new notes. */
export interface Relayed {
  transactionId: string;
  height: bigint;
}

const DEFAULT_SENDER = 'other1qqqqqqqqqqqqqqqqqqqqqqqqqqqqqqqq';

const tagValues = ({ txResult }: GetTxResponse, name: string): string[] =>
  (txResult?.tags ?? [])
    .filter(({ key }) => Buffer.from(key).toString() === name)
    .map(({ value }) => Buffer.from(value).toString());

const summaryOf = ({ hash, height }: GetTxResponse): Relayed => ({ transactionId: bytesToHex(hash), height });

async function runOnOtherChain({ url }: NodeClient, event: JsonObject): Promise<ActionPlan[]> {
  const headers = { 'content-type': 'application/json' };
  const response = await fetch(`${url}/other-chain`, { method: 'POST', headers, body: JSON.stringify(event) });
  if (response.status === 400) throw new Error(`Cannot relay this: ${await response.text()}.`);
  if (!response.ok || response.headers.get('content-type') !== 'application/json') {
    throw new Error(`The node at ${url} has no other chain. Only a real node that was started with IBC has one.`);
  }
  return ((await response.json()) as number[][]).map(
    bytes => new ActionPlan({ action: { case: 'ibcRelayAction', value: IbcRelay.fromBinary(Uint8Array.from(bytes)) } }),
  );
}

/** Relays run one at a time, because each spends the change of the one before. */
let previousRelay: Promise<unknown> = Promise.resolve();

function relay(node: NodeClient, events: JsonObject[]): Promise<GetTxResponse> {
  const result = previousRelay.then(async () => {
    const actions: ActionPlan[] = [];
    for (const event of events) actions.push(...(await runOnOtherChain(node, event)));
    const transaction = await buildTransaction(node, { phrase: TEST_VALIDATOR.phrase, actions });
    return submit(node, transaction.toBinary());
  });
  // The caller gets the error through `result`. The next relay only needs to know that this one has finished.
  previousRelay = result.catch(() => undefined);
  return result;
}

async function connect(nodeUrl: string): Promise<NodeClient> {
  const node = createNodeClient(parseNodeAddress({ nodeUrl }));
  await probeNode(node);
  return node;
}

/** Sends tokens in over the open channel, and resolves once they are a note. `denom` is their name on Penumbra. */
export async function relayDeposit(url: string, deposit: Deposit): Promise<Relayed & { denom: string }> {
  const { to, amount, denom = 'uother', sender = DEFAULT_SENDER } = deposit;
  const receiver = formatAddress(parseAddress(to));
  if (amount < 1n || amount > MAX_AMOUNT) throw new RangeError(`The amount must be from 1 to ${MAX_AMOUNT}.`);
  if (!/^[a-z][\w/:.-]{2,127}$/i.test(denom)) throw new Error(`${JSON.stringify(denom)} is not a denomination.`);

  const committed = await relay(await connect(url), [{ deposit: { denom, amount: String(amount), sender, receiver } }]);
  // The transaction succeeds even if the transfer fails, so that the sender can learn of it.
  const acknowledgement = Buffer.from(tagValues(committed, 'packet_ack_hex').join(''), 'hex').toString();
  if (!acknowledgement.startsWith('{"result"')) throw new Error(`Penumbra refused the deposit: ${acknowledgement}`);

  // ICS-20: a token that returns to Penumbra loses the prefix that the counterparty added. Any other gains a prefix.
  const counterpartyPrefix = `transfer/${OTHER_CHAIN.channel}/`;
  const local = denom.startsWith(counterpartyPrefix)
    ? denom.slice(counterpartyPrefix.length)
    : `transfer/${CHANNELS.open}/${denom}`;
  return { ...summaryOf(committed), denom: local };
}

function parseTransactionId(id: Uint8Array | string): Uint8Array {
  const hex = typeof id === 'string' ? id.trim().replace(/^0x/i, '') : bytesToHex(id);
  if (!/^[\da-f]{64}$/i.test(hex)) throw new Error('A transaction id is 64 hexadecimal digits.');
  return hexToBytes(hex);
}

/** Fails every withdrawal of a committed transaction, and resolves once each return address has its refund. */
export async function relayFailedWithdrawal(url: string, failed: FailedWithdrawal): Promise<Relayed> {
  const { transactionId, outcome = 'error' } = failed;
  const hash = parseTransactionId(transactionId);
  const node = await connect(url);
  const sent = await findTransaction(node, hash);
  if (!sent) throw new Error(`No block holds the transaction ${bytesToHex(hash)}.`);
  const withdrawals = (Transaction.fromBinary(sent.tx).body?.actions ?? []).flatMap(({ action }) =>
    action.case === 'ics20Withdrawal' ? [action.value] : [],
  );
  if (withdrawals.length === 0) throw new Error(`The transaction ${bytesToHex(hash)} withdraws nothing.`);

  const { commitments } = await createClient(IbcChannelService, node.transport).packetCommitments({
    portId: 'transfer',
    channelId: CHANNELS.open,
  });
  const sequences = tagValues(sent, 'packet_sequence').map(Number);
  if (!sequences.every(sequence => commitments.some(pending => pending.sequence === BigInt(sequence)))) {
    throw new Error(`The transaction ${bytesToHex(hash)} has been refunded already.`);
  }
  const events = withdrawals.map((withdrawal, index) => ({
    [outcome]: { withdrawal: withdrawal.toJson(), sequence: sequences[index]! },
  }));
  return summaryOf(await relay(node, events));
}
