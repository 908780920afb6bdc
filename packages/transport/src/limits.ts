import { channelError, isRecord, type Request } from './frames.ts';

export const LIMITS = {
  /** Characters of JSON in a request, with its headers. The chain takes no transaction above 96 KiB. */
  requestSize: 4 * 1024 * 1024,
  /** Values in a request, of any kind. Each becomes an object when it is decoded. The largest plan has under 30,000. */
  requestValues: 100_000,
  requestDepth: 64,
  /** Calls that have not ended, streams included. */
  openCalls: 4096,
  openStreams: 512,
  /** Calls that may start at once, and how fast that allowance refills. */
  burst: 10_000,
  callsPerSecond: 1000,
  /** A request counts as one call for each so many characters, which bounds the memory and the work of large ones. */
  callSize: 4096,
};

/** The quota counts each value as at least this many characters, since small values grow most when they are decoded. */
const VALUE_SIZE = 40;

/**
 * Returns the request's size for the quota. It throws at the first limit that is exceeded, so a cycle, or shared
 * references that expand exponentially, cost little.
 */
const measureJson = (root: unknown): number => {
  let size = 0;
  let values = 0;
  const count = (characters: number) => {
    size += characters;
    if (size > LIMITS.requestSize) {
      throw channelError('resource_exhausted', `The request is larger than ${LIMITS.requestSize} characters of JSON.`);
    }
  };
  const visit = (value: unknown, depth: number): void => {
    values++;
    if (values > LIMITS.requestValues) {
      throw channelError('resource_exhausted', `The request holds more than ${LIMITS.requestValues} values.`);
    }
    if (typeof value === 'string') return count(value.length + 2);
    if (value === null || typeof value === 'boolean' || Number.isFinite(value))
      return count(JSON.stringify(value).length);
    if (depth > LIMITS.requestDepth) {
      throw channelError('resource_exhausted', `The request is nested deeper than ${LIMITS.requestDepth} levels.`);
    }
    count(2);
    if (Array.isArray(value)) {
      count(value.length);
      for (const item of value) visit(item, depth + 1);
    } else if (isRecord(value) && Object.prototype.toString.call(value) === '[object Object]') {
      for (const [key, item] of Object.entries(value)) {
        count(key.length + 4);
        if (item !== undefined) visit(item, depth + 1);
      }
    } else {
      throw channelError('invalid_argument', 'The request holds a value that is not JSON.');
    }
  };
  visit(root, 0);
  return Math.max(size, values * VALUE_SIZE);
};

/** The request in a frame from an untrusted peer. Throws a `ChannelError` if it is malformed or past a limit. */
export const parseRequest = ({
  message,
  header,
}: {
  message?: unknown;
  header?: unknown;
}): { request: Request; size: number } => {
  const size = measureJson({ message, header });
  if (!isRecord(message) || typeof message['@type'] !== 'string') {
    throw channelError('invalid_argument', 'A request needs a message in protobuf JSON, with an "@type".');
  }
  try {
    const headers = Object.fromEntries(new Headers(header as HeadersInit));
    return { request: { message: message as Request['message'], header: headers }, size };
  } catch {
    throw channelError('invalid_argument', 'The request has a header that is not a valid HTTP header.');
  }
};

/** One caller's share of the server. Channels that hold the same quota count together. */
export interface Quota {
  /** Counts a call as open until the returned function is called, or throws a `ChannelError`. */
  admit(isStream: boolean, size: number): () => void;
}

export const createQuota = (): Quota => {
  let calls = 0;
  let streams = 0;
  let allowance = LIMITS.burst;
  let refilledAt = performance.now();
  return {
    admit(isStream, size) {
      const weight = Math.ceil(size / LIMITS.callSize);
      const now = performance.now();
      allowance = Math.min(LIMITS.burst, allowance + ((now - refilledAt) / 1000) * LIMITS.callsPerSecond);
      refilledAt = now;
      const refuse = (excess: string) =>
        channelError(
          'resource_exhausted',
          `More than ${excess}${weight > 1 ? `, with this large request counted as ${weight}` : ''}.`,
        );
      if (allowance < weight) throw refuse(`${LIMITS.callsPerSecond} calls a second were made`);
      if (calls + weight > LIMITS.openCalls) throw refuse(`${LIMITS.openCalls} calls are open`);
      if (isStream && streams >= LIMITS.openStreams) throw refuse(`${LIMITS.openStreams} streams are open`);
      allowance -= weight;
      calls += weight;
      if (isStream) streams++;
      return () => {
        calls -= weight;
        if (isStream) streams--;
      };
    },
  };
};
