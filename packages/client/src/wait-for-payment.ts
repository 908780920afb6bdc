// Lets a server wait for a payment to an address. It asks `gloam daemon`, and counts only blocks that it has verified.
import { Code, ConnectError } from '@connectrpc/connect';
import type { SpendableNoteRecord } from '@penumbra-zone/protobuf/penumbra/view/v1/view_pb';
import { checkAmount, toHex } from './encoding.ts';
import type { ViewClient } from './live.ts';
import type { PaymentRequest } from './private-requests.ts';

export interface PaymentStatus {
  /** Counts only what was received in verified blocks. */
  state: 'unpaid' | 'underpaid' | 'paid' | 'overpaid';
  /** The sum of `parts`, in base units. */
  received: bigint;
  /** One for each note, oldest first. `transactionId` is in hex, and absent until the wallet has the transaction. */
  parts: { amount: bigint; height: bigint; transactionId?: string }[];
  /** The amount that the node reports after the last verified block. Do not treat it as paid. */
  unverified: bigint;
  /** Whether the address has also been sent some other asset. */
  hasOtherAssets: boolean;
}

export interface WaitOptions {
  /**
   * After this long it returns the current status. By default, or with 0, it waits until the whole amount has arrived.
   */
  timeoutMs?: number;
  /** Counts only what came after this block. An address that is used for more than one order needs it. */
  afterHeight?: bigint;
  signal?: AbortSignal;
  /** Called whenever the status changes. */
  onProgress?: (status: PaymentStatus) => void;
}

const POLL_MS = 500;
const CALL_TIMEOUT_MS = 30_000;

/** Polling goes on after these errors, which occur while the daemon restarts, for example. */
const TRANSIENT_CODES = [
  Code.Unavailable,
  Code.Aborted,
  Code.Canceled,
  Code.DeadlineExceeded,
  Code.Internal,
  Code.Unknown,
];

const amountOf = ({ note }: SpendableNoteRecord): bigint =>
  ((note?.value?.amount?.hi ?? 0n) << 64n) + (note?.value?.amount?.lo ?? 0n);
const sumOf = (notes: SpendableNoteRecord[]): bigint => notes.reduce((sum, note) => sum + amountOf(note), 0n);

async function heightsOf(view: ViewClient, signal?: AbortSignal) {
  let header = null as string | null;
  const onHeader = (headers: Headers): void => {
    header = headers.get('gloam-verified-height');
  };
  const { fullSyncHeight, catchingUp } = await view.status({}, { signal, timeoutMs: CALL_TIMEOUT_MS, onHeader });
  if (header === null) {
    throw new ConnectError(
      'This view server does not say which blocks it has verified. Use gloam daemon.',
      Code.Unimplemented,
    );
  }
  return { synced: fullSyncHeight, verified: BigInt(header), catchingUp };
}

function stateOf(received: bigint, amount: bigint): PaymentStatus['state'] {
  if (received === 0n) return 'unpaid';
  if (received < amount) return 'underpaid';
  return received === amount ? 'paid' : 'overpaid';
}

async function statusAt(
  view: ViewClient,
  { address, asset, amount }: PaymentRequest,
  verified: bigint,
  { signal, afterHeight = -1n }: WaitOptions,
): Promise<PaymentStatus> {
  const options = { signal, timeoutMs: CALL_TIMEOUT_MS };
  const { addressIndex } = await view.indexByAddress({ address: { altBech32m: address.trim() } }, options);
  if (!addressIndex) throw new ConnectError("That address is not one of the daemon's wallet.", Code.InvalidArgument);
  const randomizerOf = (index?: { randomizer: Uint8Array }) => toHex(index?.randomizer).replace(/^0+$/, '');

  async function notesOf(assetId?: { altBech32m: string } | { altBaseDenom: string }): Promise<SpendableNoteRecord[]> {
    const notes = [];
    for await (const { noteRecord: note } of view.notes({ includeSpent: true, addressIndex, assetId }, options)) {
      // For an account's default address, the request returns the notes of all of the account's addresses.
      const isAtAddress = randomizerOf(note?.addressIndex) === randomizerOf(addressIndex);
      if (note && isAtAddress && note.heightCreated > afterHeight && amountOf(note) > 0n) notes.push(note);
    }
    return notes;
  }
  const all = await notesOf();
  const wanted = await notesOf(asset.startsWith('passet1') ? { altBech32m: asset } : { altBaseDenom: asset });
  const counted = wanted.filter(({ heightCreated }) => heightCreated <= verified);
  const received = sumOf(counted);
  return {
    state: stateOf(received, amount),
    received,
    parts: counted.map(note => {
      const source = note.source?.source;
      const id = source?.case === 'transaction' ? source.value.id : undefined;
      const transactionId = id?.length ? toHex(id) : undefined;
      return { amount: amountOf(note), height: note.heightCreated, transactionId };
    }),
    unverified: sumOf(wanted) - received,
    hasOtherAssets: all.some(({ position }) => !wanted.some(each => each.position === position)),
  };
}

const textOf = (status?: PaymentStatus): string | undefined =>
  JSON.stringify(status, (_key, value: unknown) => (typeof value === 'bigint' ? String(value) : value));

/**
 * Waits until verified blocks have brought `address` the whole amount, in any number of parts. If the time runs out
 * first, it returns what has arrived. If the daemon is down or behind at that point, the amount is unknown, so it
 * rejects.
 */
export async function waitForPayment(
  view: ViewClient,
  payment: Omit<PaymentRequest, 'memo'>,
  options: WaitOptions = {},
): Promise<PaymentStatus> {
  const { signal, timeoutMs, onProgress } = options;
  checkAmount(payment.amount);
  const deadline = timeoutMs ? Date.now() + timeoutMs : Infinity;
  let status = undefined as PaymentStatus | undefined;
  let readAt = '';

  /** Updates `status`. Returns the reason that it may be out of date, if there is one. */
  async function poll(): Promise<ConnectError | undefined> {
    const { synced, verified, catchingUp } = await heightsOf(view, signal);
    if (readAt !== `${synced} ${verified}`) status = await statusAt(view, payment, verified, options);
    readAt = `${synced} ${verified}`;
    return catchingUp
      ? new ConnectError('The daemon is behind the chain, so it may lack the payment.', Code.Unavailable)
      : undefined;
  }

  for (;;) {
    const before = textOf(status);
    const staleError = await poll().catch((cause: unknown) => {
      const error = ConnectError.from(cause);
      if (signal?.aborted || !TRANSIENT_CODES.includes(error.code)) throw error;
      return error;
    });
    if (status && textOf(status) !== before) onProgress?.(status);
    if (status && status.received >= payment.amount) return status;
    if (Date.now() >= deadline) {
      if (staleError) throw staleError;
      return status!;
    }
    await new Promise(resolve => setTimeout(resolve, Math.min(POLL_MS, deadline - Date.now())));
  }
}
