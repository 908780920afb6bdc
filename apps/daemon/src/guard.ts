// Who may call the daemon. It knows every balance and payment of the wallet, so no web page may, whatever its address.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { Code, ConnectError } from '@connectrpc/connect';

export const isLoopback = (host: string): boolean => /^(localhost|127(\.\d{1,3}){3}|\[::1\]|::1)$/i.test(host);

const digestOf = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Why a request is refused, if it is. */
export function refusalOf(headers: IncomingHttpHeaders, token: string | undefined): ConnectError | undefined {
  // A browser adds these to what a page sends, and the page cannot take them off.
  if (headers.origin !== undefined || headers['sec-fetch-site'] !== undefined) {
    return new ConnectError('The daemon answers no web page. Call it from your server.', Code.PermissionDenied);
  }
  if (token !== undefined) {
    const given = /^bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
    if (timingSafeEqual(digestOf(given), digestOf(token))) return undefined;
    return new ConnectError('Send the daemon\'s token, as "Authorization: Bearer <token>".', Code.Unauthenticated);
  }
  // DNS rebinding: a site can point its own name at this machine, and then shares the daemon's origin.
  const host = String(headers[':authority'] ?? headers.host ?? '').replace(/:\d+$/, '');
  if (isLoopback(host)) return undefined;
  return new ConnectError('With no token, call the daemon as 127.0.0.1 or localhost.', Code.PermissionDenied);
}
