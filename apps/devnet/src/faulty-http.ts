// Injects faults at the HTTP layer, where a proxy or the network would cause them.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { CALL_FAULTS, type Faults, STREAM_FAULTS } from './faults.ts';

const TRAILER_FLAG = 0x80;
const OK = Buffer.from('grpc-status: 0\r\n');
const CLEAN_END = Buffer.concat([Buffer.of(TRAILER_FLAG, 0, 0, 0, OK.length), OK]);

/** Discards everything that the service writes from now on. */
function mute(response: ServerResponse): void {
  Object.assign(response, { write: () => true, end: () => response });
}

/**
 * Replaces `response.write`. The service writes one gRPC-web frame per call, and waits for `drain` if the call returns
 * `false`.
 */
function injectStreamFaults(faults: Faults, response: ServerResponse): void {
  const write = response.write.bind(response);
  let heldBack: Uint8Array | undefined;

  function writeFrame(frame: Uint8Array): boolean {
    const isTrailer = frame[0] === TRAILER_FLAG;
    if (heldBack) {
      const frames = isTrailer ? [heldBack, frame] : [frame, heldBack];
      heldBack = undefined;
      return write(Buffer.concat(frames));
    }
    const struck = isTrailer ? undefined : faults.strike(STREAM_FAULTS);
    switch (struck?.fault) {
      case undefined:
        return write(frame);
      case 'cut':
        response.flushHeaders();
        write(frame.subarray(0, Math.floor(struck.at * frame.length)), () => response.destroy());
        mute(response);
        return true;
      case 'stall':
        response.flushHeaders();
        mute(response);
        return true;
      case 'early-end':
        response.end(CLEAN_END);
        mute(response);
        return true;
      case 'repeat':
        return write(Buffer.concat([frame, frame]));
      case 'reorder':
        heldBack = frame;
        return true;
      case 'skip':
        return true;
    }
  }
  Object.assign(response, { write: writeFrame });
}

/**
 * Lets the node handle the call, then closes the connection after the response headers. If no headers arrived, a
 * browser would resend the request by itself.
 */
function loseReply(response: ServerResponse): void {
  const write = (): boolean => {
    response.flushHeaders();
    response.socket?.end();
    mute(response);
    return true;
  };
  Object.assign(response, { write });
}

/** Applies any fault that strikes this gRPC-web call. Returns true if the call must not be passed on to the node. */
export function injectCallFault(
  faults: Faults,
  method: string,
  request: IncomingMessage,
  response: ServerResponse,
): boolean {
  const fault = faults.strike(CALL_FAULTS, method)?.fault;
  switch (fault) {
    case undefined:
      if (method === 'CompactBlockRange') injectStreamFaults(faults, response);
      return false;
    case 'lost-reply':
      loseReply(response);
      return false;
    case '302':
      response.writeHead(302, { location: '/moved' }).end();
      break;
    case '401':
    case '403':
    case '429':
    case '502':
      response.writeHead(Number(fault), { 'content-type': 'text/html' }).end(`<h1>${fault}</h1>`);
      break;
    case 'missing-method':
      response.writeHead(200, { 'content-type': 'application/grpc-web+proto', 'grpc-status': 12 }).end();
      break;
    case 'lost-request':
      request.destroy();
      break;
    case 'silence':
  }
  request.resume();
  return true;
}
