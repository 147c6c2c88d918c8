import { groupBy } from '../group-by.js';
import type { RuleInForce } from '../rulebook/rule.js';
import { instructionOf, splitStance } from '../rulebook/wording.js';
import { type Ban, findBans } from './avoided-code.js';
import { addedLines, type Hunk } from './hunks.js';
import { readSource } from './skipped.js';
import { type Language, languageOf, onlyCode } from './syntax.js';
import type { Checked, Finding, ReviewTask } from './task.js';

/** Whether these lines define the name. The helper that a rule asks for may itself use what it replaces. */
function defines(lines: readonly string[], wanted: string | undefined): boolean {
  const name = /^[\w$]+/.exec(wanted ?? '')?.[0].replaceAll('$', '\\$');
  const definition = new RegExp(`\\b(?:function|def|fn|func|class|define|export const|export let)\\s+${name}\\b`);
  return name !== undefined && lines.some((line) => definition.test(line));
}

/** The code of a hunk's new side, by line number. The whole file tells best where a comment or string starts. */
function readCode(
  hunk: Hunk,
  language: Language,
  file: { lines: string[]; code: string[] } | undefined,
): Map<number, string> {
  const lines = hunk.lines.filter(({ sign }) => sign !== '-');
  const isCurrent = lines.every(({ number, text }) => file?.lines[number - 1] === text);
  const alone = isCurrent
    ? undefined
    : onlyCode(
        lines.map(({ text }) => text),
        language,
      );
  return new Map(lines.map(({ number }, index) => [number, (alone ? alone[index] : file?.code[number - 1]) ?? '']));
}

/** Each added line with the banned code, unless it is a line that was only touched and had that code before. */
function findUses(
  hunk: Hunk,
  code: ReadonlyMap<number, string>,
  removed: readonly string[],
  { pattern }: Ban,
): number[] {
  const usesIn = (line: string): number => line.match(pattern)?.length ?? 0;
  const otherWords = (line: string): Set<string> => new Set(line.replace(pattern, ' ').match(/[\w$]+/g));
  const added = addedLines(hunk).map(({ number }) => {
    const line = code.get(number) ?? '';
    return { number, words: otherWords(line), newUses: usesIn(line) };
  });
  for (const old of removed.filter(usesIn)) {
    const words = [...otherWords(old)];
    // Of lines that are alike, the one that still has the code is taken for the old one.
    const likeness = added.map(
      (line) => words.filter((word) => line.words.has(word)).length + (line.newUses > 0 ? 0.5 : 0),
    );
    const successor = added[likeness.indexOf(Math.max(...likeness))];
    if (successor) successor.newUses -= usesIn(old);
  }
  return added.flatMap(({ number, newUses }) => (newUses > 0 ? number : []));
}

/** Finds the code that rules name as the thing to avoid. Every other rule is left unchecked. */
export function reviewOffline(tasks: readonly ReviewTask[], root: string): Checked {
  const bans = new Map([...new Set(tasks.flatMap(({ rules }) => rules))].map((rule) => [rule, findBans(rule)]));
  // Where another rule asks for the same code, which of the two holds depends on the place.
  const wantedElsewhere = new Set(
    [...bans.keys()].flatMap(({ text }) => splitStance(instructionOf(text)).wanted.match(/`[^`]+`/g) ?? []),
  );
  const findings: Finding[] = [];
  const checked = new Set<RuleInForce>();
  for (const [path, own] of groupBy(tasks, ({ hunk }) => [hunk.path])) {
    const applicable = (own[0]?.rules ?? []).flatMap((rule) =>
      (bans.get(rule) ?? [])
        .filter((ban) => ban.holdsFor(path) && !wantedElsewhere.has(`\`${ban.code}\``))
        .map((ban) => ({ rule, ban })),
    );
    const language = languageOf(path);
    if (!language || applicable.length === 0) continue;
    const lines = readSource(root, path);
    const file = lines && { lines, code: onlyCode(lines, language) };
    for (const { hunk } of own) {
      const code = readCode(hunk, language, file);
      const oldSide = hunk.lines.filter(({ sign }) => sign !== '+');
      const removed = onlyCode(
        oldSide.map(({ text }) => text),
        language,
      ).filter((_, index) => oldSide[index]?.sign === '-');
      for (const { rule, ban } of applicable) {
        checked.add(rule);
        const message = ban.wanted
          ? `Use \`${ban.wanted}\` instead of \`${ban.code}\`.`
          : `Do without \`${ban.code}\`.`;
        const uses = defines([...code.values()], ban.wanted) ? [] : findUses(hunk, code, removed, ban);
        findings.push(...uses.map((line) => ({ rule, file: path, line, message })));
      }
    }
  }
  return { findings, checked, failures: [], requests: [] };
}
