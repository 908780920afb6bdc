// Classifies why a call got no usable answer from a node. No message here holds the node's address, or anything that it
// wrote.
import { Code, ConnectError } from '@connectrpc/connect';
import { duration, GloamError } from '@gloam/protocol';

export type Trouble =
  /** No connection, or one that broke. */
  | 'unreachable'
  | 'silent'
  /** The node's rate limit was hit. */
  | 'limited'
  /** The gateway denies access, or redirects. */
  | 'refused'
  /** The gateway answered with an HTTP error of its own. */
  | 'gateway'
  | 'missing-method'
  /** The response is invalid. */
  | 'malformed';

export class NodeError extends GloamError {
  readonly trouble: Trouble;

  constructor(trouble: Trouble, message: string, options?: ErrorOptions) {
    super(trouble === 'missing-method' ? 'unimplemented' : 'unavailable', message, options);
    this.trouble = trouble;
  }
}

export const malformed = (what: string, cause?: unknown): NodeError =>
  new NodeError('malformed', `The node sent ${what}.`, { cause });

export function limited(waitMs: number): NodeError {
  const wait = waitMs > 5000 ? `, and wants ${duration(waitMs / 1000)} of quiet` : '';
  return new NodeError('limited', `The node is limiting how often it may be asked (HTTP 429)${wait}.`);
}

const missingMethod = (): NodeError => new NodeError('missing-method', 'The node lacks a method that a wallet needs.');

/** A browser hides a redirect's status, and gives 0. */
export function httpError(status: number, hasCredential: boolean): NodeError {
  const refused = (message: string): NodeError => new NodeError('refused', message);
  if (status === 0 || (status >= 300 && status < 400)) {
    return refused('The node redirects to another address, which Gloam never follows. Enter that address instead.');
  }
  if (status === 401) {
    return refused(`The node ${hasCredential ? 'does not accept its' : 'asks for a'} password or key (HTTP 401).`);
  }
  if (status === 403) {
    const cause = hasCredential ? 'Its password or key may have run out' : 'It may need a key';
    return refused(`The node refuses access (HTTP 403). ${cause}, or it may block your country or VPN.`);
  }
  if (status === 404) return missingMethod();
  const what = status >= 502 && status <= 504 ? 'is down behind its gateway' : 'answered with an error';
  return new NodeError('gateway', `The node ${what} (HTTP ${status}).`);
}

export const unreachable = (cause?: unknown): NodeError =>
  new NodeError('unreachable', "Gloam cannot reach its node. Check the connection, or the node in Gloam's settings.", {
    cause,
  });

const silent = (cause?: unknown): NodeError => new NodeError('silent', 'The node does not answer.', { cause });

/** Why a call got no usable answer. Undefined if the error is the node's own answer, or did not come from a call. */
export function troubleOf(error: unknown): NodeError | undefined {
  if (error instanceof NodeError) return error;
  if (!(error instanceof ConnectError)) return undefined;
  const { cause, code, rawMessage } = error;
  if (cause instanceof NodeError) return cause;
  if (code === Code.DeadlineExceeded) return silent(error);
  if (code === Code.Unimplemented) return missingMethod();
  // A body that breaks off gives a TypeError, and one that ends early gives one of these messages from connect-web.
  const isCut = cause instanceof TypeError || /^(missing trailer|premature EOF|protocol error)/.test(rawMessage);
  return isCut ? unreachable(error) : undefined;
}

/** Whether the error is transient, so that asking the same node again may work. */
export const isTransient = (error: unknown): boolean =>
  ['unreachable', 'silent', 'limited', 'gateway'].includes(troubleOf(error)?.trouble ?? '');

/** A node's error as a site may see it: with its code, but with no headers and no trace of the node's address. */
export function nodeError(error: unknown, nodeUrl: string): ConnectError {
  const { code, rawMessage, cause } = ConnectError.from(error);
  const trouble = troubleOf(error);
  const isFromNode = code === Code.Unimplemented && !(cause instanceof NodeError);
  if (trouble && !isFromNode) {
    if (code === Code.DeadlineExceeded) return new ConnectError(trouble.message, code);
    return new ConnectError(trouble.message, trouble.code === 'unimplemented' ? Code.Unimplemented : Code.Unavailable);
  }
  const { host, hostname } = new URL(nodeUrl);
  const message = [nodeUrl, host, hostname].reduce((text, name) => text.replaceAll(name, 'the node'), rawMessage);
  return new ConnectError(message.replace(/\bhttps?:\/\/\S+/g, 'the node'), code);
}

/** For `catch`. Turns a `NotFound` error into undefined, and rethrows any other. */
export function unlessNotFound(error: unknown): undefined {
  if (ConnectError.from(error).code !== Code.NotFound) throw error;
  return undefined;
}
