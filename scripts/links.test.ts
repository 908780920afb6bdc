import { expect, it } from 'vitest';
import { deadLinks } from './links.ts';

function check(text) {
  const files = { 'docs/a.md': `# A\n\n${text}`, 'README.md': '## The `gloam` command', 'docs/shots/home.png': '' };
  return deadLinks(Object.keys(files), file => files[file]);
}

it.each([
  '[a](#a) [b](../README.md#the-gloam-command) ![c](shots/home.png) [d](shots/) [e](https://example.com/x)',
  '`[code](nowhere.md)`',
])('accepts %s', text => expect(check(text)).toEqual([]));

it.each([
  ['[a](b.md)', 'b.md'],
  ['[a](../README.md#gone)', '../README.md#gone'],
  ['| x |\n| - |\n| [a](#b) |', '#b'],
  ['![a](shots/Home.png)', 'shots/Home.png'],
  ['<p>\n  <img src="shots/swap.png" />\n</p>', 'shots/swap.png'],
  ['[a][b]\n\n[b]: c.md', 'c.md'],
])('finds the dead target in %j', (text, target) =>
  expect(check(text)).toEqual([`docs/a.md: ${target} leads nowhere.`]),
);
