import { ChannelError, channelError, isRecord } from './frames.ts';
import { createQuota, parseRequest, type Quota } from './limits.ts';
import type { Link } from './link.ts';

export interface Relay {
  /** Fails every open call, and every later one, with `reason`, and tells the page that the port has ended. */
  close(reason: ChannelError): void;
}

/**
 * The server has a quota too. This one stops a flood of calls before it leaves the process of the page that makes it.
 */
const quotas = new WeakMap<Link, Quota>();

/** Serves a page's MessagePort, in the wire format of @penumbra-zone/transport-dom, by passing its calls to `link`. */
export const relayToLink = (page: MessagePort, link: Link): Relay => {
  const calls = new Map<string, AbortController>();
  if (!quotas.has(link)) quotas.set(link, createQuota());
  const quota = quotas.get(link)!;
  let closedBy: ChannelError | undefined;

  const refuse = (requestId: string, error: unknown) => {
    const { cause, metadata } = error instanceof ChannelError ? error : channelError('internal', 'internal error');
    page.postMessage({ requestId, error: cause, metadata });
  };

  const close = (reason: ChannelError) => {
    if (closedBy) return;
    closedBy = reason;
    for (const [requestId, controller] of calls) {
      refuse(requestId, reason);
      controller.abort(reason);
    }
    // The port itself stays open: a call on a closed one would hang until its timeout.
    page.postMessage(false);
  };

  const forward = async (requestId: string, frame: Record<string, unknown>) => {
    const controller = new AbortController();
    calls.set(requestId, controller);
    try {
      if (closedBy) throw closedBy;
      if ('stream' in frame) throw channelError('unimplemented', 'The channel does not carry streams of requests.');
      const { request, size } = parseRequest(frame);
      // Only the rate of calls is limited here, so the call is released at once. Counting open calls would be wrong: a
      // stream that the page has left unread is still open here long after the server has ended it.
      const release = quota.admit(false, size);
      release();
      const reply = await link.call(request, controller.signal);
      if ('message' in reply) return page.postMessage({ requestId, ...reply });
      const { readable, writable } = new TransformStream<unknown, unknown>();
      page.postMessage({ requestId, header: reply.header, stream: readable }, [readable]);
      // The pipe itself passes a failure on to the page, and the page's cancellation on to the link.
      await reply.stream.pipeTo(writable).catch(() => undefined);
    } catch (error) {
      if (!controller.signal.aborted) refuse(requestId, error);
    } finally {
      if (calls.get(requestId) === controller) calls.delete(requestId);
    }
  };

  // A message with no request id is ignored: an error without an id would fail every client that shares the port.
  page.onmessage = ({ data }: MessageEvent<unknown>) => {
    if (data === false) return close(channelError('unavailable', 'The page closed this port.'));
    if (!isRecord(data) || typeof data.requestId !== 'string') return;
    if ('abort' in data) calls.get(data.requestId)?.abort(channelError('canceled', 'The caller cancelled.'));
    else if (!calls.has(data.requestId)) void forward(data.requestId, data);
  };

  return { close };
};
