import { join, posix } from 'node:path';
import { isForeign } from '../checkout/file-kinds.js';
import { tryGit } from '../checkout/git.js';
import type { Checkout } from '../checkout/tree.js';
import { withoutCode } from '../rulebook/markdown.js';
import { type Rulebook, writtenRules } from '../rulebook/rule.js';
import { HOME_FOLDER } from '../workspace/workspace.js';
import type { AgentFiles } from './agent-files.js';
import type { FileChange } from './apply.js';
import { readInOwnEncoding } from './encoding.js';
import { FileProblem } from './fence.js';
import { findLiterals, splitLines } from './lines.js';
import { leadsTo } from './resolve-path.js';

// Agent files that an agent, or the rest of the team, never gets to see.

const CLAUDE = 'CLAUDE.md';

type TextOf = (path: string) => string | undefined;

/** Whether Claude Code or Gemini CLI, reading this text, would load `path`, given from the same folder. */
export function importsFile(text: string, path: string): boolean {
  const lines = splitLines(text);
  const { isLiteral } = findLiterals(lines);
  const words = lines.flatMap((line, index) =>
    isLiteral[index] || !line.includes('@') ? [] : withoutCode(line).split(/\s+/),
  );
  return words.some((word) => [`@${path}`, `@./${path}`].includes(word.replace(/[.,;:]$/, '')));
}

/** Whether one file is kept as a copy of another. The fences may differ, as they do from a run until the next copy. */
export function isCopy(text: string = '', original: string = ''): boolean {
  const aroundFence = (whole: string): string[] => {
    const [start, end] = [whole.search(/<!-- ?braindump/), whole.lastIndexOf('/braindump')];
    const parts = start >= 0 && end > start ? [whole.slice(0, start), whole.slice(end).replace(/^.*/, '')] : [whole];
    return parts.map((part) => part.replaceAll('\r', '').trim());
  };
  const [own, others] = [aroundFence(text), aroundFence(original)];
  return own.join('') === others.join('') && (own.length > 1 || own[0] !== '');
}

/** Claude Code reads an AGENTS.md only if there is no CLAUDE.md beside it, and none at the top of the repository. */
function findHiddenFromClaude(
  { root, output }: AgentFiles,
  agentsFiles: readonly string[],
  textOf: TextOf,
): FileProblem[] {
  const top = [CLAUDE, `.claude/${CLAUDE}`].find((path) => textOf(path) !== undefined);
  return agentsFiles.flatMap((path) => {
    const beside = posix.join(posix.dirname(path), CLAUDE);
    const own = textOf(beside);
    const isImported = [beside, top].some(
      (from) => from && importsFile(textOf(from) ?? '', posix.relative(posix.dirname(from), path)),
    );
    if (isImported || leadsTo(root, beside, path) || isCopy(own, textOf(path))) return [];
    if (own === undefined) {
      return top
        ? new FileProblem(
            path,
            1,
            `Claude Code does not read this file, because ${top} exists`,
            `Create ${beside} with a line @AGENTS.md.`,
          )
        : [];
    }
    // With the rules in CLAUDE.md, an AGENTS.md beside it is meant for other agents.
    if (output.filename !== 'AGENTS.md') return [];
    const remedy = 'Add a line @AGENTS.md to it, or add "claude" to `also` under [output] and run `braindump run`.';
    return new FileProblem(beside, 1, `Claude Code reads this file instead of ${path}`, remedy);
  });
}

/** `changes` are those that a run has planned. */
export async function findUnseenFiles(
  files: AgentFiles,
  rulebook: Rulebook,
  checkout: Checkout | undefined,
  changes: readonly FileChange[] = [],
): Promise<FileProblem[]> {
  const texts = new Map(changes.map(({ path, after }) => [path, after]));
  function textOf(path: string): string | undefined {
    if (!texts.has(path)) texts.set(path, readInOwnEncoding(join(files.root, path))?.text);
    return texts.get(path);
  }
  const written = writtenRules(rulebook);
  const ruleFiles = [...new Set(written.flatMap(({ file }) => file ?? []))].sort();
  const isAgentsFile = (path: string): boolean =>
    posix.basename(path) === 'AGENTS.md' && !isForeign(path) && Boolean(textOf(path));
  const agentsFiles = [...new Set([...ruleFiles, ...(checkout?.agentFiles ?? [])])].filter(isAgentsFile).sort();

  const overridden = ruleFiles.filter(isAgentsFile).flatMap((path) => {
    const override = posix.join(posix.dirname(path), 'AGENTS.override.md');
    const isShared =
      checkout?.agentFiles.includes(override) && !checkout.untracked.has(override) && textOf(override)?.trim();
    return isShared
      ? new FileProblem(
          override,
          1,
          `Codex reads this file instead of ${path}, and so misses the rules`,
          `Move its text into ${path}, and delete it.`,
        )
      : [];
  });
  const candidates = [
    ...ruleFiles,
    ...rulebook.companions,
    ...(written.length > 0 ? [`${HOME_FOLDER}/provenance.json`] : []),
  ];
  const output =
    checkout && candidates.length > 0
      ? await tryGit(files.root, ['check-ignore', '-z', '--stdin'], { input: candidates.join('\0') })
      : '';
  const ignored = (output ?? '')
    .split('\0')
    .filter(Boolean)
    .map(
      (path) =>
        new FileProblem(
          path,
          1,
          'git ignores this file, so what braindump writes in it is never committed',
          `Add a line !/${path} to .gitignore, or commit it with \`git add --force\`.`,
        ),
    );
  return [...findHiddenFromClaude(files, agentsFiles, textOf), ...overridden, ...ignored];
}
