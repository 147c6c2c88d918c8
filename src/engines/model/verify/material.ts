import type { Passage } from '../../../checkout/guidance.js';
import { groupBy } from '../../../group-by.js';
import { sizeOf } from '../../../llm/prompts.js';
import { codeSpan } from '../../../rulebook/markdown.js';
import { pullsOf } from '../../../rulebook/rule.js';
import { lastSeen } from '../../../rulebook/score.js';
import { instructionOf } from '../../../rulebook/wording.js';
import { clipLine, count } from '../../../text/plain-text.js';
import type { Subject } from '../../engine.js';
import { createTextIndex } from '../../similarity.js';
import type { Fact } from './facts.js';

/** Of a request's room. The entries to judge get the rest. */
const SHARES = { guides: 0.18, settings: 0.12, others: 0.14 };
export const ENTRY_SHARE = 0.54;
const LETTERS = { open: 'N', written: 'W', persons: 'P' };

/** A subject with the facts to show under it. */
export interface Entry {
  subject: Subject;
  facts: Fact[];
}

/** All that may be shown beside the entries, already redacted. */
export interface Background {
  guides: readonly Passage[];
  settings: readonly Passage[];
  rules: readonly Subject[];
  hasCheckout: boolean;
}

export interface Material {
  text: string;
  subjects: Map<string, Subject>;
  /** For each id that an answer may cite, how a person is told of it. */
  citations: Map<string, string>;
}

const placeOf = ({ path, line }: Passage): string => `${clipLine(path, 200)}:${line}`;

const passageSize = ({ text, path }: Passage): number => sizeOf(text) + 6 + path.length / 2;
const ruleSize = ({ text }: Subject): number => sizeOf(text) + 5;

/** The entries also get what a small background leaves of its shares. */
export function roomForEntries({ guides, settings, rules }: Background, room: number): number {
  const spare = (share: number, sizes: number[]): number =>
    Math.max(0, room * share - sizes.reduce((sum, size) => sum + size, 0));
  return (
    room * ENTRY_SHARE +
    spare(SHARES.guides, guides.map(passageSize)) +
    spare(SHARES.settings, settings.map(passageSize)) +
    spare(SHARES.others, rules.map(ruleSize))
  );
}

export function renderEntry({ subject, facts }: Entry, id: string): string {
  const pulls = pullsOf(subject.evidence).length;
  const asked = pulls > 0 ? `[${count(pulls, 'PR')}, last ${lastSeen(subject.evidence)?.slice(0, 4)}] ` : '';
  return [
    `${id} ${asked}${clipLine(subject.text, 400)}`,
    ...facts.flatMap(({ statement, samples = [] }, index) => [
      `  ${id}.${index + 1} ${clipLine(statement, 300)}`,
      ...samples.map(
        (sample) => `    ${placeOf(sample)}${sample.isRecent ? ' new' : ''}| ${clipLine(sample.text, 130)}`,
      ),
    ]),
  ].join('\n');
}

/** As many items as fit: first the nearest to each entry, then the second nearest, and then the rest in their order. */
function choose<Item extends { text: string }>(
  items: readonly Item[],
  entries: readonly Entry[],
  room: number,
  size: (item: Item) => number,
): Item[] {
  const index = createTextIndex(items.map(({ text }) => text));
  const nearest = entries.map(({ subject }) => index.nearest(subject.text, 3));
  const ranked = [0, 1, 2].flatMap((rank) =>
    nearest.flatMap((list) => list[rank] ?? []).sort((a, b) => b.similarity - a.similarity),
  );
  const chosen = new Set<Item>();
  let left = room;
  for (const item of new Set([...ranked.map(({ index }) => items[index] as Item), ...items])) {
    if (size(item) > left) continue;
    left -= size(item);
    chosen.add(item);
  }
  return items.filter((item) => chosen.has(item));
}

function renderPassages(title: string, passages: readonly Passage[]): string[] {
  const files = [...groupBy(passages, ({ path }) => [path])].map(([path, own]) =>
    [`## ${clipLine(path, 200)}`, ...own.map(({ line, text }) => `${line}| ${text}`)].join('\n'),
  );
  return files.length > 0 ? [title, ...files] : [];
}

export function renderTopics(rules: readonly Subject[]): string[] {
  const topics = [...groupBy(rules, ({ topic }) => (topic ? [topic] : []))].map(
    ([topic, own]) => `${clipLine(topic, 60)} (${own.length})`,
  );
  return topics.length > 0 ? ['# Topics in use', topics.join(', ')] : [];
}

export function renderMaterial(entries: readonly Entry[], background: Background, room: number): Material {
  const guides = choose(background.guides, entries, room * SHARES.guides, passageSize);
  const settings = choose(background.settings, entries, room * SHARES.settings, passageSize);
  const elsewhere = background.rules.filter((rule) => !entries.some(({ subject }) => subject === rule));
  const others = choose(elsewhere, entries, room * SHARES.others, ruleSize);

  const ids = entries.map(({ subject }, index) => LETTERS[subject.kind] + (index + 1));
  const subjects = new Map([
    ...entries.map(({ subject }, index) => [ids[index] as string, subject] as const),
    ...others.map((subject, index) => [`R${index + 1}`, subject] as const),
  ]);
  const samples = entries.flatMap(({ facts }) => facts.flatMap((fact) => fact.samples ?? []));
  const citations = new Map([
    ...[...guides, ...settings, ...samples].map((passage) => [placeOf(passage), codeSpan(placeOf(passage))] as const),
    ...entries.flatMap(({ facts }, at) =>
      facts.map(({ statement }, index) => [`${ids[at]}.${index + 1}`, statement] as const),
    ),
    ...[...subjects].map(([id, { text }]) => [id, `the rule "${instructionOf(text)}"`] as const),
  ]);
  const sections = [
    ...(background.hasCheckout
      ? []
      : ['The code and docs are not at hand, so judge the entries by their words alone.']),
    ...renderPassages('# Guides', guides),
    ...renderPassages('# Tool settings', settings),
    ...renderTopics(background.rules),
    ...(others.length > 0
      ? ['# Other rules', others.map(({ text }, index) => `R${index + 1} ${clipLine(text, 400)}`).join('\n')]
      : []),
    '# To judge',
    entries.map((entry, index) => renderEntry(entry, ids[index] as string)).join('\n'),
  ];
  return { text: sections.join('\n\n'), subjects, citations };
}
