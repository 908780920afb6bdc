import { expect, it } from 'vitest';
import { parseNodeAddress } from './node-address.ts';

const parseNodeUrl = nodeUrl => parseNodeAddress({ nodeUrl }).url;

it.each([
  ['https://node.example', 'https://node.example'],
  [' HTTPS://Node.Example:443//\n', 'https://node.example'],
  ['\ufeffnode.example/grpc/\u00a0', 'https://node.example/grpc'],
  ['node.example:8080', 'https://node.example:8080'],
  ['localhost:8080/', 'http://localhost:8080'],
  ['127.0.0.1:8080', 'http://127.0.0.1:8080'],
  ['[::1]:8080', 'http://[::1]:8080'],
  ['"https://node.example/",', 'https://node.example'],
  ['<https://node.example/grpc>.', 'https://node.example/grpc'],
  ['https:/node.example', 'https://node.example'],
  ['http//node.example', 'http://node.example'],
  ['httpserver.example:8080', 'https://httpserver.example:8080'],
  ['localhost.example', 'https://localhost.example'],
])('reads %j as %s', (typed, url) => expect(parseNodeUrl(typed)).toBe(url));

it.each([
  ['  ', "Enter the node's URL"],
  ['my node', 'not a URL'],
  ['ws://node.example', 'not ws://'],

  ['https://node.example/?key=1', 'before any ?'],
  ['a'.repeat(3000), 'at most 2048'],
])('refuses %.30j and says why', (typed, reason) => expect(() => parseNodeUrl(typed)).toThrow(reason));

it.each([
  // The example of RFC 7617, section 2.
  [{ user: 'Aladdin ', password: 'open sesame' }, 'authorization', 'Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ=='],
  [{ nodeUrl: 'https://Aladdin:open%20sesame@node.example/' }, 'authorization', 'Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ=='],
  [{ key: ' k3y\n' }, 'authorization', 'Bearer k3y'],
  [{ key: 'Authorization: Bearer k3y' }, 'authorization', 'Bearer k3y'],
  [{ key: 'k3y', keyHeader: 'X-API-Key:' }, 'x-api-key', 'k3y'],
  [{ key: 'x-api-key: k3y' }, 'x-api-key', 'k3y'],
])('reads %j as a header, and keeps it out of the URL', (typed, header, value) => {
  expect(parseNodeAddress({ nodeUrl: 'node.example', ...typed })).toEqual({
    url: 'https://node.example',
    credential: { header, value },
  });
});

it.each([
  [{ key: 'a', password: 'b' }, 'not both'],
  [{ key: 'a\nb' }, 'on one line'],
  [{ key: 'a', keyHeader: 'Cookie' }, 'cannot carry a key'],
  [{ user: 'a:b' }, 'colon'],
])('refuses the credential %j', (typed, reason) => {
  expect(() => parseNodeAddress({ nodeUrl: 'node.example', ...typed })).toThrow(reason);
});
