import { posix } from 'node:path';
import type { HouseStyle } from '../checkout/house-style.js';
import { groupBy } from '../group-by.js';
import { codeSpan } from '../rulebook/markdown.js';
import { type Layout, type Rule, type Rulebook, writtenRules } from '../rulebook/rule.js';
import { comparable } from '../rulebook/wording.js';
import { isTopicFile } from '../workspace/paths.js';
import { changeOf } from './agent-file.js';
import { AGENTS, type Agent } from './agents.js';
import type { FileChange } from './apply.js';
import { GUARDS, guardsFor } from './fence.js';
import { splitLines, usualEnding } from './lines.js';
import { type MergeInput, slugOf } from './merge.js';
import { caseTwinOf, resolvePath, statOf } from './resolve-path.js';
import { appendParagraph, withoutLines } from './section.js';
import { importsFile, isCopy } from './unseen.js';

/** How another agent is led to a rule file: by a line in its own file, or by a whole file of ours. */
type Companion = { path: string; target: string } & ({ line: string } | { text: string });

const BRIDGE_TITLE = '# Project instructions';

function companionFor(
  agent: Agent,
  location: string,
  rules: readonly Rule[],
  { root, filename }: Layout,
  house: HouseStyle,
): Companion {
  const target = posix.join(location, filename);
  if ('ownFile' in agent)
    return { path: posix.join(location, agent.ownFile), target, line: agent.importLine(filename) };

  const isTop = location === root;
  const path = `${agent.folder}/braindump${isTop ? '' : `-${slugOf(location)}`}${agent.extension}`;
  // Front matter splits globs at commas, and gives the other signs a meaning too.
  const pointer = { target, glob: isTop ? undefined : `${location.replace(/[,"[\]{}()!#:]/g, '?')}/**` };
  const copied = agent.needsCopy
    ? rules.map(({ scope, text }) => `- ${scope ? `For ${codeSpan(scope)}: ` : ''}${text}`)
    : [];
  const body = [
    '# Coding rules from code review',
    '',
    agent.sentence(pointer, path),
    ...(copied.length > 0 ? ['', ...copied] : []),
  ];
  const guards = path.endsWith('.md') ? guardsFor(house) : [];
  const guarded =
    guards.length > 0
      ? [...guards.map(([opener]) => opener), '', ...body, '', ...guards.map(([, closer]) => closer).reverse()]
      : body;
  const frontMatter = [
    ...(guards.length > 0 && house.hasOwnPrettier ? ['# prettier-ignore'] : []),
    ...agent.frontMatter(pointer),
  ];
  return { path, target, text: ['---', ...frontMatter, '---', '', ...guarded, ''].join('\n') };
}

function companionsOf(rulebook: Rulebook, agents: readonly Agent[], house: HouseStyle): Companion[] {
  const { layout } = rulebook;
  const inAgentFiles = writtenRules(rulebook).filter(
    (rule) => rule.origin !== 'adopted' || !isTopicFile(rule.file ?? ''),
  );
  const byLocation = [...groupBy(inAgentFiles, ({ location }) => [location])].sort(([a], [b]) => (a < b ? -1 : 1));
  return layout
    ? agents.flatMap((agent) =>
        byLocation.map(([location, rules]) => companionFor(agent, location, rules, layout, house)),
      )
    : [];
}

/** Whether every line of a whole file is one that we wrote. An earlier release or another branch may have written fewer. */
function isUnedited(text: string, written: readonly Companion[]): boolean {
  const linesOf = (whole: string): string[] => whole.split(/\r?\n/).map(comparable);
  const ours = new Set([
    '# prettier-ignore',
    ...Object.values(GUARDS).flat(),
    ...written.flatMap((each) => ('text' in each ? linesOf(each.text) : [])),
  ]);
  return linesOf(text).every((line) => ours.has(line));
}

function withoutBridge(text: string, bridge: string): string | undefined {
  const lines = splitLines(text);
  const index = lines.findLastIndex((line) => line.trim() === bridge);
  const rest = index < 0 ? text : withoutLines(lines, index, index);
  return rest?.trim() === BRIDGE_TITLE ? undefined : rest;
}

/** Adds to `changes` what `output.also` asks for and removes what it asks for no longer. Returns the paths that are ours. */
export function planCompanions(
  { files, stored, next, house }: MergeInput,
  changes: Map<string, FileChange>,
  warn: (message: string) => void,
): string[] {
  const { root, output } = files;
  const change = (path: string, edit: (text: string | undefined) => string | undefined): boolean => {
    const file = files.read(resolvePath(root, path, false), '.');
    const planned = changes.has(file.path) ? changes.get(file.path)?.after : file.text;
    const after = edit(planned);
    if (after !== planned) changes.set(file.path, changeOf(file, after));
    return after !== planned;
  };
  const earlier = companionsOf(stored, Object.values(AGENTS), house);
  const wanted = companionsOf(
    next,
    output.also.flatMap((name) => AGENTS[name] ?? []),
    house,
  ).filter(({ path, target }) => path !== target);
  const ours = new Set<string>();

  for (const old of earlier) {
    // Once `filename` names our bridge, the rules are written through it, so it must stay.
    if (!stored.companions.includes(old.path) || posix.basename(old.path) === output.filename) continue;
    if (wanted.some(({ path, target }) => path === old.path && target === old.target)) ours.add(old.path);
    else
      change(
        old.path,
        (text) => text && ('line' in old ? withoutBridge(text, old.line) : isUnedited(text, [old]) ? undefined : text),
      );
  }

  function withCompanion(text: string | undefined, companion: Companion): string | undefined {
    const { path, target } = companion;
    if ('text' in companion) {
      if (text === undefined) return companion.text;
      if (isUnedited(text, [companion, ...earlier]))
        return companion.text.replaceAll('\n', usualEnding(splitLines(text)));
      if (!isUnedited(companion.text, [{ ...companion, text }]))
        warn(`${path} was edited by hand, so its rules are not kept up. Delete it to have it written anew.`);
      return text;
    }
    if (importsFile(text ?? '', posix.basename(target)) || isCopy(text, files.open(target).text)) return text;
    return appendParagraph(text ?? `${BRIDGE_TITLE}\n`, companion.line, usualEnding(splitLines(text ?? '')));
  }

  const unbridged = files
    .all()
    .find(
      ({ path, text, location }) =>
        text &&
        posix.basename(path) === 'AGENTS.md' &&
        !wanted.some(({ target }) => target === path) &&
        !statOf(root, posix.join(location, 'CLAUDE.md')),
    );
  for (const companion of wanted) {
    const { path, target } = companion;
    const twin = caseTwinOf(root, path);
    const isSameFile = resolvePath(root, path, false) === resolvePath(root, target);
    if (twin) warn(`${path} was not written: its name differs only by case from ${twin}.`);
    else if (files.isOutsideCheckout(path)) warn(`${path} was not written: it is outside the sparse checkout.`);
    else if (path === 'CLAUDE.md' && unbridged && !statOf(root, path))
      warn(
        `CLAUDE.md was not created: Claude Code reads the rules without it, and with it would stop reading ${unbridged.path}.`,
      );
    else if (!isSameFile && change(path, (text) => withCompanion(text, companion))) ours.add(path);
  }
  return [...ours].sort();
}
