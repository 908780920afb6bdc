// Finds import cycles between the things that share a folder: its files, and its folders taken whole.
export type Imports = ReadonlyMap<string, readonly string[]>;

/** An import counts between the two files' ancestors that are side by side. */
function siblingsOf(from: string, to: string): [string, string] {
  const ours = from.split('/');
  const theirs = to.split('/');
  const depth = ours.findIndex((part, at) => part !== theirs[at]) + 1;
  return [ours.slice(0, depth).join('/'), theirs.slice(0, depth).join('/')];
}

/** Each cycle as the imports that make it. Paths have `/` between their parts. */
export function findCycles(imports: Imports): string[][] {
  const edges = new Map<string, Map<string, string>>();
  for (const [file, targets] of imports) {
    for (const target of targets) {
      const [from, to] = siblingsOf(file, target);
      edges.set(from, (edges.get(from) ?? new Map<string, string>()).set(to, `${file} → ${target}`));
    }
  }

  const cycles: string[][] = [];
  const done = new Set<string>();
  function visit(node: string, path: string[], reasons: string[]): void {
    if (path.includes(node)) return void cycles.push(reasons.slice(path.indexOf(node)));
    if (done.has(node)) return;
    for (const [next, reason] of edges.get(node) ?? []) visit(next, [...path, node], [...reasons, reason]);
    done.add(node);
  }
  for (const node of edges.keys()) visit(node, [], []);
  return cycles;
}
