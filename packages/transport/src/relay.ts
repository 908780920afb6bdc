import { ChannelError, channelError, isRecord } from './frames.ts';
import { createQuota, parseRequest, type Quota } from './limits.ts';
import type { Link } from './link.ts';

export interface Relay {
  /** Fails every open call, and every later one, with `reason`, and tells the page that the port has ended. */
  close(reason: ChannelError): void;
}

/** The server counts too. Counting here as well keeps a flood in the process of the page that makes it. */
const quotas = new WeakMap<Link, Quota>();

/** Serves a page's MessagePort, in the wire format of @penumbra-zone/transport-dom, by passing its calls to `link`. */
export const relayToLink = (page: MessagePort, link: Link): Relay => {
  const calls = new Map<string, AbortController>();
  const quota = quotas.get(link) ?? createQuota();
  quotas.set(link, quota);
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
    const forget = () => calls.get(requestId) === controller && calls.delete(requestId);
    calls.set(requestId, controller);
    try {
      if (closedBy) throw closedBy;
      if ('stream' in frame) throw channelError('unimplemented', 'The channel does not carry streams of requests.');
      const { request, size } = parseRequest(frame);
      // Only the rate: a stream that the page has left unread is still open here when the server has long ended it.
      quota.admit(false, size)();
      const reply = await link.call(request, controller.signal);
      if ('message' in reply) return page.postMessage({ requestId, ...reply });
      const { readable, writable } = new TransformStream<unknown, unknown>();
      page.postMessage({ requestId, header: reply.header, stream: readable }, [readable]);
      // The pipe hands a failure to the page, and the page's cancellation to the link.
      await reply.stream.pipeTo(writable).catch(() => undefined);
    } catch (error) {
      if (!controller.signal.aborted) refuse(requestId, error);
    } finally {
      forget();
    }
  };

  // Anything that names no call is ignored: an error without an id would fail every client that shares the port.
  page.onmessage = ({ data }: MessageEvent<unknown>) => {
    if (data === false) return close(channelError('unavailable', 'The page closed this port.'));
    if (!isRecord(data) || typeof data.requestId !== 'string') return;
    if ('abort' in data) calls.get(data.requestId)?.abort(channelError('canceled', 'The caller cancelled.'));
    else if (!calls.has(data.requestId)) void forward(data.requestId, data);
  };

  return { close };
};
