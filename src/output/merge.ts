import { posix } from 'node:path';
import { codeSpan } from '../rulebook/markdown.js';
import { isPinned, type Rule, type Rulebook, writtenRules } from '../rulebook/rule.js';
import { topicHeading } from '../rulebook/topics.js';
import { comparable } from '../rulebook/wording.js';
import { TOPIC_FOLDER } from '../workspace/paths.js';
import { type AgentFile, isTopicFile } from './agent-file.js';
import type { AgentFiles } from './agent-files.js';
import { bulletsOf } from './blocks.js';
import type { Position } from './read-edits.js';
import { renderBullet, renderExamples } from './render.js';
import { caseTwinOf } from './resolve-path.js';
import { LINKS_HEADING, Section } from './section.js';

/** The three sides of the merge. */
export interface MergeInput {
  /** What was last written. */
  stored: Rulebook;
  /** The files now, and where each rule's bullet is in them. */
  files: AgentFiles;
  positions: ReadonlyMap<number, Position>;
  /** What should be written. A rule with no `file` is placed anew. */
  next: Rulebook;
}

export interface Merged {
  texts: Map<AgentFile, string | undefined>;
  /** Where each written rule ends up, by id. */
  places: Map<number, { file: AgentFile; heading?: string }>;
}

const TOPIC_LINK = /^Before working on .+, read \[[^\]]+\]\([^)]*agent_docs\/[^)]+\)\.$/;

export function isOverflow(rule: Rule): boolean {
  return rule.file !== undefined && isTopicFile(rule.file) && rule.origin !== 'adopted' && !rule.moved;
}

export function slugOf(text: string): string {
  return text
    .toLowerCase()
    .replaceAll('/', '--')
    .replace(/[^\p{L}\p{N}_-]+/gu, '-')
    .replace(/^-+|-+$/g, '');
}

export function relativeLink(from: string, to: string): string {
  return encodeURI(posix.relative(`/${posix.dirname(from)}`, `/${to}`)).replace(
    /[()]/g,
    (bracket) => `%${bracket.charCodeAt(0).toString(16)}`,
  );
}

function topicFileFor(rule: Rule, files: AgentFiles): AgentFile {
  const { root } = files.output;
  const name = slugOf(`${posix.relative(`/${root}`, `/${rule.location}`)} ${topicHeading(rule.category)}`);
  for (let suffix = ''; ; suffix += '-rules') {
    const path = posix.join(root, TOPIC_FOLDER, `${name}${suffix}.md`);
    const file = files.open(path);
    const clashes = caseTwinOf(files.root, path)?.endsWith('.md');
    if (file.fence || (file.text === undefined && !file.obstacle && !clashes)) return file;
  }
}

function headingFor(rule: Rule, section: Section, neighbours: readonly Rule[]): string {
  if (rule.scope) return codeSpan(rule.scope);
  const topic = topicHeading(rule.category);
  const existing = section
    .headings()
    .find((title) => title.toLowerCase().replace(/ rules$/, '') === topic.toLowerCase());
  // A heading that holds this category and no other is the topic's, under a name that a person chose.
  const renamed = neighbours.find(
    ({ heading, category, scope }) =>
      category === rule.category &&
      !scope &&
      neighbours.every((other) => other.heading !== heading || other.category === category),
  );
  const isTakenOutside = section.file.outside.some((block) => block.kind === 'heading' && block.title === topic);
  return existing ?? renamed?.heading ?? (isTakenOutside ? `${topic} rules` : topic);
}

/** The other half of the three-way merge: changes only the bullets whose rules changed. `overflow` go to topic files. */
export function mergeRules({ stored, files, positions, next }: MergeInput, overflow: ReadonlySet<number>): Merged {
  const sections = new Map<AgentFile, Section>();
  const sectionOf = (file: AgentFile): Section => {
    if (!sections.has(file)) sections.set(file, new Section(file));
    return sections.get(file) as Section;
  };
  const before = new Map(stored.rules.map((rule) => [rule.id, rule]));
  const { markers } = files.output;
  const markersSwitched = markers !== (stored.layout?.markers ?? true);
  const homeOf = (rule: Rule): AgentFile => files.open(files.pathFor(rule.location));
  const fileFor = (rule: Rule): AgentFile => {
    if (rule.file && isOverflow(rule) === overflow.has(rule.id)) return files.open(rule.file);
    return overflow.has(rule.id) ? topicFileFor(rule, files) : homeOf(rule);
  };

  const places: Merged['places'] = new Map();
  const arriving: Rule[] = [];
  for (const rule of next.rules) {
    const position = positions.get(rule.id);
    if (!position) {
      if (!rule.absence) arriving.push(rule);
      continue;
    }
    const { file, bullet } = position;
    const section = sectionOf(file);
    const examples = (of: Rule | undefined): string[] => renderExamples(of?.examples, bullet, section.style);
    const isRightHeading = (): boolean => rule.file !== undefined || headingFor(rule, section, []) === bullet.heading;
    if (rule.absence || fileFor(rule) !== file || !isRightHeading()) {
      section.replace(bullet, undefined, examples(before.get(rule.id)));
      if (!rule.absence) arriving.push(rule);
      continue;
    }
    const isCurrent = comparable(bullet.words) === comparable(rule.text) && !markersSwitched;
    const replacement = isCurrent
      ? bullet
      : renderBullet(rule.text, markers ? rule.id : undefined, section.style, bullet);
    if (!isCurrent || rule.examples || before.get(rule.id)?.examples) {
      section.replace(bullet, replacement, examples(before.get(rule.id)), examples(rule));
    }
    places.set(rule.id, { file, heading: bullet.heading });
  }

  const settled = writtenRules(next).filter((rule) => places.has(rule.id) && rule.file);
  for (const rule of arriving) {
    const file = fileFor(rule);
    const section = sectionOf(file);
    const neighbours = settled.filter((other) => other.file === file.path);
    const heading = (rule.file === file.path && rule.heading) || headingFor(rule, section, neighbours);
    const bullet = renderBullet(rule.text, markers ? rule.id : undefined, section.style);
    section.append(heading, bullet, renderExamples(rule.examples, bullet, section.style));
    places.set(rule.id, { file, heading });
  }

  const links = new Map<AgentFile, Set<string>>();
  for (const rule of writtenRules(next).filter(({ id }) => overflow.has(id))) {
    const [home, topicPath] = [homeOf(rule), fileFor(rule).path];
    const topic = topicHeading(rule.category).replace(/^\p{Lu}(?=\p{Ll})/u, (initial) => initial.toLowerCase());
    const link = `Before working on ${topic}, read [${codeSpan(topicPath)}](${relativeLink(home.path, topicPath)}).`;
    links.set(home, (links.get(home) ?? new Set<string>()).add(link));
  }
  for (const file of files.all().filter((each) => each.fence || links.has(each))) {
    const section = sectionOf(file);
    const wanted = links.get(file) ?? new Set();
    for (const bullet of bulletsOf(file.section ?? []).filter(({ words }) => TOPIC_LINK.test(words))) {
      if (!wanted.delete(bullet.words)) section.replace(bullet, undefined);
    }
    for (const link of [...wanted].sort()) section.append(LINKS_HEADING, renderBullet(link, undefined, section.style));
  }

  const texts = new Map(files.all().map((file) => [file, file.text]));
  for (const [file, section] of sections) {
    const previous = stored.rules.filter((rule) => rule.file === file.path);
    const ourHeadings = previous.filter((rule) => !rule.moved && rule.origin !== 'adopted').map((rule) => rule.heading);
    section.removeEmptyHeadings(new Set([LINKS_HEADING, ...ourHeadings]));
    const heldOurs = previous.length > 0 || bulletsOf(file.section ?? []).length > 0;
    texts.set(file, section.toText(heldOurs));
  }
  return { texts, places };
}

/** Whether the budget may send a rule to a topic file. */
export function mayOverflow(rule: Rule): boolean {
  return !isPinned(rule) || isOverflow(rule);
}
