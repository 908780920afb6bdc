// Puts the manual's pages for users into the extension as HTML, so that Settings → Help opens them with no network.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import GithubSlugger from 'github-slugger';
import { Marked } from 'marked';
import type { Plugin } from 'vite';

const DOCS = join(import.meta.dirname, '../../docs');
const PAGES = [
  'guide',
  'approvals',
  'browsers',
  'paperwork',
  'payment-links',
  'privacy',
  'privacy-policy',
  'registry',
  'security',
  'signers',
  'trading',
  'transactions',
  'verification',
];

function htmlOf(markdown: string): string {
  const slugger = new GithubSlugger();
  const marked = new Marked({
    renderer: {
      heading({ depth, text, tokens }) {
        return `<h${depth} id="${slugger.slug(text)}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
      },
      // A link to a page for developers, or to the web, is left as its text.
      link({ href, tokens }) {
        const text = this.parser.parseInline(tokens);
        const isBundled = href.startsWith('#') || PAGES.includes(href.split('.md')[0]!);
        return isBundled ? `<a href="${href.replace('.md', '.html')}">${text}</a>` : text;
      },
    },
  });
  // A wide table scrolls, so the keyboard must be able to reach it.
  const body = marked.parse(markdown, { async: false }).replaceAll('<table>', '<table tabindex="0">');
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${/^# (.+)/.exec(markdown)![1]}</title>
<link rel="stylesheet" href="guide.css">
<nav><a href="guide.html">Gloam's guide</a></nav>
<main>
${body}</main>
</html>
`;
}

export const bundledGuide: Plugin = {
  name: 'bundled-guide',
  generateBundle() {
    for (const page of PAGES) {
      const source = htmlOf(readFileSync(join(DOCS, `${page}.md`), 'utf8'));
      this.emitFile({ type: 'asset', fileName: `guide/${page}.html`, source });
    }
  },
};
