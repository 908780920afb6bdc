import { Code, ConnectError } from '@connectrpc/connect';

/** Whether a call failed on the way, with no verdict from the node itself. */
export function isUnreachable(error: unknown): boolean {
  if (!(error instanceof ConnectError)) return true;
  // fetch rejects with a TypeError, and connect-web words a gateway's reply or a cut stream in these ways.
  return error.cause instanceof TypeError || /^(HTTP \d+|missing trailer|premature EOF)/.test(error.rawMessage);
}

/** A node's error as a site may see it: with its code, but with no headers and no trace of the node's address. */
export function nodeError(error: unknown, nodeUrl: string): ConnectError {
  const { code, rawMessage } = ConnectError.from(error);
  if (code !== Code.Canceled && code !== Code.Unimplemented && isUnreachable(error)) {
    return new ConnectError(
      "Gloam cannot reach its node. Check the connection, or the node in Gloam's settings.",
      Code.Unavailable,
    );
  }
  const { host, hostname } = new URL(nodeUrl);
  const message = [nodeUrl, host, hostname].reduce((text, name) => text.replaceAll(name, 'the node'), rawMessage);
  return new ConnectError(message.replace(/\bhttps?:\/\/\S+/g, 'the node'), code);
}

/** For `catch`, where a thing that the node does not know is no failure. */
export function unlessNotFound(error: unknown): undefined {
  if (ConnectError.from(error).code !== Code.NotFound) throw error;
  return undefined;
}
