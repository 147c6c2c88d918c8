import { posix } from 'node:path';
import type { Tree } from '../checkout/tree.js';
import { instructionOf, splitStance } from './wording.js';

const PATH =
  /^\.?[\w@-][\w@./-]*(?:\/[\w@.-]*|\.(?:[ch]|[ch]pp|cc|cs|go|java|json|[cm]?[jt]sx?|kt|md|php|py|rb|rs|sh|swift|toml|txt|ya?ml))$/;
const NAME = /^[@#]?[A-Za-z_$][\w$]*(?:(?:\.|::|->)[A-Za-z_$][\w$]*)*/;
// Names that only illustrate: after "such as", or in a list in brackets.
const EXAMPLE = /\b(?:e\.g\.|such as|like|for example)[^);]*|\((?:`[^`]+`,? (?:or |and )?)+`[^`]+`\)/gi;
const REMOVES = /^(?:remove|delete|drop|stop|omit|migrate (?:away )?from)\b/i;

export function isPathReference(reference: string): boolean {
  return /[./]/.test(reference);
}

function wantedPart(text: string): string {
  const instruction = instructionOf(text);
  return REMOVES.test(instruction) ? '' : splitStance(instruction).wanted.replace(EXAMPLE, '');
}

/** Every word that looks like a path, also inside a command. */
export function pathsIn(text: string): string[] {
  const words = text.split(/[\s`"'(),;]+/).map((word) => word.replace(/^\.\/|[.:]$/g, ''));
  return [...new Set(words.filter((word) => word.length < 200 && PATH.test(word)))];
}

/** The files that a rule tells people to use, run or read. */
export function filesNamedIn(text: string): string[] {
  return pathsIn(wantedPart(text)).filter((path) => /\w\.\w+$/.test(path));
}

/** The identifiers and paths that a rule tells people to use. What it forbids, and mere examples, are not among them. */
export function referencesOf(text: string): string[] {
  const wanted = wantedPart(text);
  const references = [...wanted.matchAll(/`([^`]{1,200})`/g)].flatMap(([, span = '']) => {
    const code = span.replace(/^\.\//, '');
    if (PATH.test(code)) return [code];
    const name = NAME.exec(code)?.[0] ?? '';
    // A span with more after the name is a pattern or a command, unless that is a call or a type's arguments.
    if (!/^(?:$|[(<[!])/.test(code.slice(name.length))) return [];
    return (name.match(/\w+/g) ?? []).filter((word) => word.length >= 3 && !word.endsWith('_'));
  });
  // Outside code spans only the unmistakable counts: snake_case, camelCase and paths with an extension.
  const prose = wanted
    .replace(/`[^`]*`/g, ' ')
    .split(/[\s(),;]+/)
    .map((word) => word.replace(/\.$/, ''));
  const bare = prose.filter(
    (word) =>
      word.length < 200 && (/^[a-z]+(?:[A-Z_][a-z\d]+)+$/.test(word) || (/\/.*\./.test(word) && PATH.test(word))),
  );
  return [...new Set([...references, ...bare])].sort();
}

/** A path counts as present under any folder, since reviewers name it from wherever they stand. */
export function holdsPath(paths: Iterable<string>, reference: string): boolean {
  const ending = posix.join('/', reference).replace(/\/$/, '');
  for (const path of paths) if (path.endsWith(ending) || path === ending.slice(1)) return true;
  return false;
}

/** Those of the references that the tree holds. */
export async function findReferences(references: readonly string[], tree: Tree): Promise<Set<string>> {
  const counts = await tree.countWords(references.filter((reference) => !isPathReference(reference)));
  return new Set(
    references.filter((reference) =>
      isPathReference(reference)
        ? holdsPath(tree.files, reference) || holdsPath(tree.folders, reference)
        : counts.get(reference),
    ),
  );
}
