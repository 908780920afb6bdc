import { GloamError } from '@gloam/protocol/errors';

const MAX_LENGTH = 2048;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])(:|\/|$)/i;

const refuse = (reason: string): GloamError => new GloamError('invalid_argument', reason);

/** A node's URL as typed or pasted, in its one spelling. With no scheme it is https, or http on this computer. */
export function parseNodeUrl(typed: string): string {
  if (typed.length > MAX_LENGTH) throw refuse(`A node's URL has at most ${MAX_LENGTH} characters.`);
  const text = typed
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
    .trim()
    .replace(/^["'`“‘<(]+|["'`”’>).,;]+$/g, '')
    // With a slash or the colon missing, the scheme would be taken for the host.
    .replace(/^(https?)(:\/*|\/\/)/i, '$1://');
  if (text === '') throw refuse("Enter the node's URL.");

  const hasScheme = /^[a-z][a-z\d+.-]*:\/\//i.test(text);
  const url = /\s/.test(text)
    ? null
    : URL.parse(hasScheme ? text : `${LOOPBACK.test(text) ? 'http' : 'https'}://${text}`);
  if (!url) throw refuse("That is not a URL. A node's URL looks like https://node.example or 127.0.0.1:8080.");
  if (url.protocol !== 'https:' && url.protocol !== 'http:') {
    throw refuse(`A node's URL starts with https:// or http://, not ${url.protocol}//.`);
  }
  if (url.username || url.password) throw refuse("A node's URL cannot hold a user name or a password.");
  if (url.search || url.hash) throw refuse("A node's URL ends before any ? or #.");
  return url.origin + url.pathname.replace(/\/+$/, '');
}
