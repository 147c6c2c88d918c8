import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { agentPaths } from '../agent-files/agents.js';
import { statOf } from '../agent-files/resolve-path.js';
import { isAgentPath, isForeign } from '../checkout/file-kinds.js';
import { tryGit } from '../checkout/git.js';
import { groupBy } from '../group-by.js';
import { leavesRoot } from '../workspace/paths.js';
import type { Workspace } from '../workspace/workspace.js';
import { addedLines, type Hunk } from './hunks.js';

const GENERATED_MARK =
  /@generated\b|\b(?:code|file|auto-?)\s?generated\b.{0,120}\bdo not (?:edit|modify)|\b(?:automatically|auto-?) ?generated (?:by|from|file)\b/is;
const HEADER_LINES = 6;
const LARGEST_SOURCE_BYTES = 2 ** 20;
const DATA_FILE = /\.(?:jsonl?|ndjson|geojson|[ct]sv|svg|xml|dat|pot?)$/i;
const MOST_TYPED_DATA_BYTES = 50_000;

/** Nobody types this much data, and a model would take many calls to read it. */
function isBulkData(path: string, hunks: readonly Hunk[]): boolean {
  return (
    DATA_FILE.test(path) &&
    hunks.flatMap(addedLines).reduce((sum, { text }) => sum + text.length, 0) > MOST_TYPED_DATA_BYTES
  );
}

export function splitSource(text: string): string[] | undefined {
  return text.length <= LARGEST_SOURCE_BYTES ? text.split(/\r?\n/) : undefined;
}

/** The lines of a file in the checkout, if it is there and not huge. */
export function readSource(root: string, path: string): string[] | undefined {
  const stats = leavesRoot(path) ? undefined : statOf(root, path);
  return stats?.isFile() && stats.size <= LARGEST_SOURCE_BYTES
    ? splitSource(readFileSync(join(root, path), 'utf8'))
    : undefined;
}

/** By path: true if `.gitattributes` calls a file generated, vendored or binary, and false if it says that it is not. */
export async function readAttributes(root: string, paths: readonly string[]): Promise<Map<string, boolean>> {
  const input = paths.filter((path) => !leavesRoot(path)).join('\0');
  const args = ['check-attr', '-z', '--stdin', 'linguist-generated', 'linguist-vendored', 'binary'];
  const output = input && ((await tryGit(root, args, { input })) ?? '');
  const verdicts = new Map<string, boolean>();
  for (const [, path = '', value] of output.matchAll(/([^\0]*)\0[^\0]*\0([^\0]*)\0/g)) {
    if (value !== 'unspecified') verdicts.set(path, verdicts.get(path) || value === 'set' || value === 'true');
  }
  return verdicts;
}

/** Leaves out the files that nobody writes by hand, and our own. */
export async function withoutSkippedFiles(
  hunks: readonly Hunk[],
  workspace: Workspace,
  filename: string,
): Promise<Hunk[]> {
  const byPath = groupBy(hunks, ({ path }) => [path]);
  const attributes = await readAttributes(workspace.root, workspace.standalone ? [] : [...byPath.keys()]);
  const isOurs = isAgentPath(agentPaths(filename));
  function saysItIsGenerated(path: string, [first]: Hunk[]): boolean {
    const shown =
      first?.lines.flatMap(({ sign, text, number }) => (sign !== '-' && number <= HEADER_LINES ? text : [])) ?? [];
    const header = shown.length > 0 ? shown : (readSource(workspace.root, path)?.slice(0, HEADER_LINES) ?? []);
    return GENERATED_MARK.test(header.join('\n'));
  }
  return [...byPath].flatMap(([path, own]) => {
    const isSkipped =
      isOurs(path) ||
      path.startsWith('.github/workflows/braindump') ||
      (attributes.get(path) ?? (isForeign(path) || isBulkData(path, own) || saysItIsGenerated(path, own)));
    return isSkipped ? [] : own;
  });
}
