import { expect, it } from 'vitest';
import { parseNodeUrl } from './url.ts';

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
  ['https://me:secret@node.example', 'user name'],
  ['https://node.example/?key=1', 'before any ?'],
  ['a'.repeat(3000), 'at most 2048'],
])('refuses %.30j and says why', (typed, reason) => expect(() => parseNodeUrl(typed)).toThrow(reason));
