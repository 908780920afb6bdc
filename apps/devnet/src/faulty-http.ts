// The faults that happen to bytes on their way, where a proxy or the network would cause them.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { CALL_FAULTS, type Faults, STREAM_FAULTS } from './faults.ts';

const TRAILER_FLAG = 0x80;
const OK = Buffer.from('grpc-status: 0\r\n');
const CLEAN_END = Buffer.concat([Buffer.of(TRAILER_FLAG, 0, 0, 0, OK.length), OK]);

/** From now on, nothing that the service writes goes anywhere. */
const mute = (response: ServerResponse): boolean =>
  !!Object.assign(response, { write: () => true, end: () => response });

/** The service writes one frame at a time, and waits for `drain` if it is told `false`. */
function spoilStream(faults: Faults, response: ServerResponse): void {
  const write = response.write.bind(response);
  let late: Uint8Array | undefined;

  function spoil(frame: Uint8Array): boolean {
    const isTrailer = frame[0] === TRAILER_FLAG;
    if (late) {
      const frames = isTrailer ? [late, frame] : [frame, late];
      late = undefined;
      return write(Buffer.concat(frames));
    }
    const struck = isTrailer ? undefined : faults.strike(STREAM_FAULTS);
    switch (struck?.fault) {
      case undefined:
        return write(frame);
      case 'cut':
        response.flushHeaders();
        write(frame.subarray(0, Math.floor(struck.at * frame.length)), () => response.destroy());
        return mute(response);
      case 'stall':
        response.flushHeaders();
        return mute(response);
      case 'early-end':
        response.end(CLEAN_END);
        return mute(response);
      case 'repeat':
        return write(Buffer.concat([frame, frame]));
      case 'reorder':
        late = frame;
        return true;
      case 'skip':
        return true;
    }
  }
  Object.assign(response, { write: spoil });
}

/** The node does the work, and the connection ends after the reply's head. With no head, a browser would ask again. */
function loseReply(response: ServerResponse): void {
  const write = (): boolean => {
    response.flushHeaders();
    response.socket?.end();
    return mute(response);
  };
  Object.assign(response, { write });
}

/** Lets a fault strike a gRPC-web call. Says whether that has dealt with it, so that the node never sees it. */
export function disturb(faults: Faults, method: string, request: IncomingMessage, response: ServerResponse): boolean {
  const fault = faults.strike(CALL_FAULTS, method)?.fault;
  switch (fault) {
    case undefined:
      if (method === 'CompactBlockRange') spoilStream(faults, response);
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
