import { posix } from 'node:path';
import { withoutCode } from '../rulebook/markdown.js';
import { type Layout, type Rulebook, writtenRules } from '../rulebook/rule.js';
import { isTopicFile } from '../workspace/paths.js';
import type { AgentFiles } from './agent-files.js';
import { AGENTS, type Agent } from './agents.js';
import type { FileChange } from './apply.js';
import { findLiterals, splitLines, usualEnding } from './lines.js';
import { slugOf } from './merge.js';
import { caseTwinOf, resolvePath } from './resolve-path.js';
import { appendParagraph, withoutLines } from './section.js';

/** How another agent is led to a rule file: by a line in its own file, or by a whole file of ours. */
type Companion = { path: string; target: string } & ({ line: string } | { text: string });

const BRIDGE_TITLE = '# Project instructions';

function companionFor(agent: Agent, location: string, { root, filename }: Layout): Companion {
  const target = posix.join(location, filename);
  if ('ownFile' in agent)
    return { path: posix.join(location, agent.ownFile), target, line: agent.importLine(filename) };

  const isTop = location === root;
  const path = `${agent.folder}/braindump${isTop ? '' : `-${slugOf(location)}`}${agent.extension}`;
  // Front matter splits globs at commas, and gives the other signs a meaning too.
  const pointer = { target, glob: isTop ? undefined : `${location.replace(/[,"[\]{}()!#:]/g, '?')}/**` };
  const lines = ['---', ...agent.frontMatter(pointer), '---', '', '# Coding rules from code review', ''];
  return { path, target, text: [...lines, agent.sentence(pointer, path), ''].join('\n') };
}

function companionsOf(rulebook: Rulebook, agents: readonly Agent[]): Companion[] {
  const { layout } = rulebook;
  const inAgentFiles = writtenRules(rulebook).filter(
    (rule) => rule.origin !== 'adopted' || !isTopicFile(rule.file ?? ''),
  );
  const locations = [...new Set(inAgentFiles.map((rule) => rule.location))].sort();
  return layout ? agents.flatMap((agent) => locations.map((location) => companionFor(agent, location, layout))) : [];
}

/** Whether Claude Code or Gemini CLI, reading this text, would load `filename` from the same folder. */
export function importsFile(text: string, filename: string): boolean {
  const lines = splitLines(text);
  const { isLiteral } = findLiterals(lines);
  const words = lines.flatMap((line, index) =>
    isLiteral[index] || !line.includes('@') ? [] : withoutCode(line).split(/\s+/),
  );
  return words.some((word) => [`@${filename}`, `@./${filename}`].includes(word.replace(/[.,;:]$/, '')));
}

function withoutCompanion(text: string, companion: Companion): string | undefined {
  if ('text' in companion) return text.replaceAll('\r\n', '\n') === companion.text ? undefined : text;
  const lines = splitLines(text);
  const index = lines.findLastIndex((line) => line.trim() === companion.line);
  const rest = index < 0 ? text : withoutLines(lines, index, index);
  return rest?.trim() === BRIDGE_TITLE ? undefined : rest;
}

function withCompanion(text: string | undefined, companion: Companion): string {
  if ('text' in companion) return text ?? companion.text;
  if (text !== undefined && importsFile(text, posix.basename(companion.target))) return text;
  return appendParagraph(text ?? `${BRIDGE_TITLE}\n`, companion.line, usualEnding(splitLines(text ?? '')));
}

/** Adds to `changes` what `output.also` asks for and removes what it asks for no longer. Returns the paths that are ours. */
export function planCompanions(
  files: AgentFiles,
  rulebooks: { stored: Rulebook; next: Rulebook },
  changes: Map<string, FileChange>,
  warn: (message: string) => void,
): string[] {
  const { root, output } = files;
  const change = (path: string, edit: (text: string | undefined) => string | undefined): boolean => {
    const real = resolvePath(root, path, false);
    const file = files.read(real, '.');
    const planned = changes.get(real) ?? { path: real, before: file.text, after: file.text };
    const after = edit(planned.after);
    if (after === planned.after) return false;
    if (file.obstacle) throw file.obstacle;
    changes.set(real, { ...planned, after });
    return true;
  };
  const wanted = companionsOf(
    rulebooks.next,
    output.also.flatMap((name) => AGENTS[name] ?? []),
  ).filter(({ path, target }) => path !== target);
  const ours = new Set<string>();

  for (const old of companionsOf(rulebooks.stored, Object.values(AGENTS))) {
    // Once `filename` names our bridge, the rules are written through it, so it must stay.
    if (!rulebooks.stored.companions.includes(old.path) || posix.basename(old.path) === output.filename) continue;
    if (wanted.some(({ path, target }) => path === old.path && target === old.target)) ours.add(old.path);
    else change(old.path, (text) => text && withoutCompanion(text, old));
  }
  for (const companion of wanted) {
    const twin = caseTwinOf(root, companion.path);
    const isSameFile = resolvePath(root, companion.path, false) === resolvePath(root, companion.target);
    if (twin) warn(`${companion.path} was not written: its name differs only by case from ${twin}.`);
    else if (!isSameFile && change(companion.path, (text) => withCompanion(text, companion))) ours.add(companion.path);
  }
  return [...ours].sort();
}
