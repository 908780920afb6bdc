// Parses a node's URL and its credentials.
import { utf8ToBytes } from '@noble/hashes/utils.js';
import { base64 } from '@scure/base';
import { GloamError } from './errors.ts';
import { plainDigits, withoutCaption } from './typed-text.ts';

/** A request header that a node's gateway asks for. Its value is a secret. */
export interface NodeCredential {
  header: string;
  value: string;
}

export interface NodeAddress {
  url: string;
  credential?: NodeCredential;
}

/** The form's fields as the user typed them. An empty field counts as absent. */
export interface TypedNode {
  nodeUrl: string;
  user?: string;
  password?: string;
  key?: string;
  /** The header that carries `key`. By default the key is sent as a bearer token. */
  keyHeader?: string;
}

const MAX_LENGTH = 2048;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])(:|\/|$)/i;

const refuse = (reason: string): GloamError => new GloamError('invalid_argument', reason);

/** A URL with no scheme defaults to https, or to http for a loopback address. */
function parseUrl(typed: string): URL {
  if (typed.length > MAX_LENGTH) throw refuse(`A node's URL has at most ${MAX_LENGTH} characters.`);
  // A colon ends a caption ("URL: …") only if a space follows it. Otherwise it is part of the URL.
  const text = plainDigits(/^[^:]*:\s/.test(typed) ? withoutCaption(typed) : typed)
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
  if (url.search || url.hash) {
    throw refuse("A node's URL ends before any ? or #. If that part is a key, enter it as the node's key.");
  }
  return url;
}

function unescaped(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    // A % that starts no valid escape is a literal character of the password.
    return part;
  }
}

/** Headers that a browser forbids scripts to set, or that the gRPC call itself needs. */
const RESERVED_HEADER =
  /^(sec-|proxy-|content-|grpc-|x-grpc-|access-control-|accept-|(host|cookie|origin|referer|date|via|te|connection)$)/;

function keyCredential(typedKey: string, typedHeader: string): NodeCredential {
  // Providers often give a key as a whole header line ("x-api-key: …"), or with its scheme ("Bearer …").
  const [, named, key = ''] = /^(?:([\w-]+):\s+)?(.*)$/s.exec(typedKey) ?? [];
  const header = (typedHeader.replace(/:$/, '') || named || 'authorization').toLowerCase();
  if (!/^[a-z][\w-]{0,63}$/.test(header) || RESERVED_HEADER.test(header)) {
    throw refuse('That header cannot carry a key. Providers name one such as x-api-key.');
  }
  if (!/^[ -~]+$/.test(key)) throw refuse('A key has only plain letters, digits and signs, on one line.');
  return { header, value: header === 'authorization' && !key.includes(' ') ? `Bearer ${key}` : key };
}

/**
 * Parses a node's typed or pasted details, and normalizes its URL. A user name and password in the URL become the
 * credential.
 */
export function parseNodeAddress({ nodeUrl, ...typed }: TypedNode): NodeAddress {
  const parsed = parseUrl(nodeUrl);
  const url = parsed.origin + parsed.pathname.replace(/\/+$/, '');
  const user = typed.user?.trim() || unescaped(parsed.username);
  const password = typed.password || unescaped(parsed.password);
  const key = typed.key?.replace(/\p{Default_Ignorable_Code_Point}/gu, '').trim() ?? '';
  if ((user + password + key).length > MAX_LENGTH)
    throw refuse(`A password or a key has at most ${MAX_LENGTH} characters.`);
  if (key && (user || password)) throw refuse('Give the node a password or a key, not both.');
  if (key) return { url, credential: keyCredential(key, typed.keyHeader?.trim() ?? '') };
  if (!user && !password) return { url };
  if (user.includes(':')) throw refuse('A user name cannot have a colon.');
  const value = `Basic ${base64.encode(utf8ToBytes(`${user}:${password}`))}`;
  return { url, credential: { header: 'authorization', value } };
}
