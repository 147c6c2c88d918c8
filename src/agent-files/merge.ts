import { posix } from 'node:path';
import { codeSpan } from '../rulebook/markdown.js';
import { isPinned, type Rule, type Rulebook, writtenRules } from '../rulebook/rule.js';
import { topicOf } from '../rulebook/topics.js';
import { comparable } from '../rulebook/wording.js';
import { isTopicFile, TOPIC_FOLDER } from '../workspace/paths.js';
import type { AgentFile } from './agent-file.js';
import type { AgentFiles } from './agent-files.js';
import { type Block, bulletsOf } from './blocks.js';
import type { Position } from './locate-rules.js';
import { renderBullet, renderExamples } from './render.js';
import { caseTwinOf } from './resolve-path.js';
import { LINKS_HEADING, Section } from './section.js';
import { linkTopicFiles } from './topic-links.js';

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

function topicFileFor(rule: Rule, files: AgentFiles): AgentFile {
  const { root } = files.output;
  const name = slugOf(`${posix.relative(`/${root}`, `/${rule.location}`)} ${topicOf(rule)}`);
  for (let suffix = ''; ; suffix += '-rules') {
    const path = posix.join(root, TOPIC_FOLDER, `${name}${suffix}.md`);
    const file = files.open(path);
    const clashes = caseTwinOf(files.root, path)?.endsWith('.md');
    if (file.fence || (file.text === undefined && !file.obstacle && !clashes)) return file;
  }
}

function headingFor(rule: Rule, section: Section, neighbours: readonly Rule[]): string {
  if (rule.scope) return codeSpan(rule.scope);
  const topic = topicOf(rule);
  const existing = section
    .headings()
    .find((title) => title.toLowerCase().replace(/ rules$/, '') === topic.toLowerCase());
  // A heading that holds this topic and no other is the topic's, under a name that a person chose.
  const renamed = neighbours.find(
    (neighbour) =>
      topicOf(neighbour) === topic &&
      !neighbour.scope &&
      neighbours.every((other) => other.heading !== neighbour.heading || topicOf(other) === topic),
  );
  const isTakenOutside = section.file.outside.some((block) => block.kind === 'heading' && block.title === topic);
  return existing ?? renamed?.heading ?? (isTakenOutside ? `${topic} rules` : topic);
}

/** Changes only the bullets whose rules changed. `overflow` go to topic files. */
export function mergeRules({ stored, files, positions, next }: MergeInput, overflow: ReadonlySet<number>): Merged {
  const sections = new Map<AgentFile, Section>();
  const sectionOf = (file: AgentFile): Section => {
    if (!sections.has(file)) sections.set(file, new Section(file));
    return sections.get(file) as Section;
  };
  const before = new Map(stored.rules.map((rule) => [rule.id, rule]));
  const { markers } = files.output;
  const markersSwitched = markers !== (stored.layout?.markers ?? true);
  const fileFor = (rule: Rule): AgentFile => {
    if (rule.file && isOverflow(rule) === overflow.has(rule.id)) return files.open(rule.file);
    return overflow.has(rule.id) ? topicFileFor(rule, files) : files.open(files.pathFor(rule.location));
  };

  const places: Merged['places'] = new Map();
  const ruleBullets = new Set<Block>([...positions.values()].map(({ bullet }) => bullet));
  const isRule = (block: Block): boolean => ruleBullets.has(block);
  // The rules that need a new bullet, each with the notes that people had put under its old one.
  const arriving = new Map<Rule, string[]>();
  for (const rule of next.rules) {
    const position = positions.get(rule.id);
    if (!position) {
      if (!rule.absence) arriving.set(rule, []);
      continue;
    }
    const { file, bullet } = position;
    const section = sectionOf(file);
    const examples = (of: Rule | undefined): string[] => renderExamples(of?.examples, bullet, section.style);
    const isRightHeading = (): boolean =>
      rule.heading !== undefined || rule.file !== undefined || headingFor(rule, section, []) === bullet.heading;
    if (rule.absence || fileFor(rule) !== file || !isRightHeading()) {
      const written = examples(before.get(rule.id));
      if (rule.absence) section.removeKeepingNotes(bullet, written, isRule);
      else arriving.set(rule, section.remove(bullet, written, isRule));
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
  for (const [rule, notes] of arriving) {
    const file = fileFor(rule);
    const section = sectionOf(file);
    const neighbours = settled.filter((other) => other.file === file.path);
    const heading = ((rule.file === file.path || rule.moved) && rule.heading) || headingFor(rule, section, neighbours);
    const bullet = renderBullet(rule.text, markers ? rule.id : undefined, section.style);
    section.append(heading, bullet, [...renderExamples(rule.examples, bullet, section.style), ...notes]);
    places.set(rule.id, { file, heading });
  }

  const placed = writtenRules(next).map((rule) => ({ ...rule, file: places.get(rule.id)?.file.path }));
  linkTopicFiles(files, writtenRules(stored), placed, sectionOf);

  const texts = new Map(files.all().map((file) => [file, file.text]));
  for (const [file, section] of sections) {
    const previous = writtenRules(stored).filter((rule) => rule.file === file.path);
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
