// Finds the links and pictures in Markdown that lead nowhere.
import { posix } from 'node:path';
import GithubSlugger from 'github-slugger';
import { marked, type Token } from 'marked';

function tokensOf(markdown: string): Token[] {
  const tokens: Token[] = [];
  void marked.walkTokens(marked.lexer(markdown), token => void tokens.push(token));
  return tokens;
}

function targetsOf(token: Token): string[] {
  if (token.type === 'link' || token.type === 'image') return [token.href as string];
  if (token.type !== 'html') return [];
  return Array.from(token.raw.matchAll(/\b(?:src|href)=["']([^"']*)["']/g), ([, target]) => target!);
}

function anchorsOf(markdown: string): Set<string> {
  const slugger = new GithubSlugger();
  return new Set(
    tokensOf(markdown).flatMap(token => (token.type === 'heading' ? slugger.slug(token.text as string) : [])),
  );
}

/** `files` are all that a reader gets. Links to the web are not followed. */
export function deadLinks(files: string[], read: (file: string) => string): string[] {
  function isAlive(from: string, target: string): boolean {
    if (/^[a-z]+:/i.test(target)) return true;
    const [path, anchor] = decodeURI(target).split('#');
    const file = path ? posix.join(posix.dirname(from), path).replace(/\/$/, '') : from;
    if (!files.includes(file)) return files.some(other => other.startsWith(`${file}/`));
    return !anchor || !file.endsWith('.md') || anchorsOf(read(file)).has(anchor);
  }
  return files
    .filter(file => file.endsWith('.md'))
    .flatMap(file =>
      tokensOf(read(file))
        .flatMap(targetsOf)
        .flatMap(target => (isAlive(file, target) ? [] : `${file}: ${target} leads nowhere.`)),
    );
}
