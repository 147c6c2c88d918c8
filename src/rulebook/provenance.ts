import { UserError } from '../errors.js';
import {
  type Check,
  isFlag,
  isId,
  isLine,
  isObject,
  isText,
  type Json,
  listOf,
  optional,
  shaped,
  wrongField,
} from '../text/json-shape.js';
import { leavesRoot, normalizePath } from '../workspace/paths.js';
import { readText } from '../workspace/read.js';
import { ABSENCES } from './absences.js';
import { listingsIn } from './listings.js';
import { type Evidence, pullsOf, type Rule, type RuleBody, type Rulebook, writtenRules } from './rule.js';

const FORMAT_VERSION = 1;

const isPath: Check = (value) => isLine(value) && !leavesRoot(normalizePath(value as string));

/** In the order they are written. */
const RULE_FIELDS: Record<string, Check> = {
  text: isLine,
  category: optional(isLine),
  topic: optional(isLine),
  score: optional(Number.isFinite),
  absence: optional((value) => Object.hasOwn(ABSENCES, String(value))),
  why: optional(isText),
  origin: optional(isLine),
  location: optional(isPath),
  scope: optional(isLine),
  written_at: optional(isLine),
  file: optional(isPath),
  heading: optional(isLine),
  edited: optional(isFlag),
  annotated: optional(isFlag),
  moved: optional(isFlag),
  mined_text: optional(isLine),
  override: optional(
    shaped({ line: isLine, text: isLine, before: optional(shaped({ text: isLine, location: isPath })) }),
  ),
  examples: optional(shaped({ bad: optional(isText), good: optional(isText) })),
  references: optional(listOf(isLine)),
  backing: optional(isLine),
  finding: optional(isLine),
  verified: optional(isLine),
  source_prs: optional(listOf(isId)),
  source_comments: optional(
    listOf(shaped({ id: isId, pr: isId, author: optional(isText), url: isText, path: optional(isText) })),
  ),
};

const TOP_FIELDS: Record<string, Check> = {
  version: (value) => value === FORMAT_VERSION,
  repo: isLine,
  generated_at: optional(isLine),
  next_id: optional(isId),
  mined: optional(
    shaped({
      engine: isLine,
      through: isLine,
      since: optional(isLine),
      from: optional(isLine),
      authors: optional(listOf(isLine)),
      excluded: optional(listOf(isLine)),
    }),
  ),
  output: optional(shaped({ root: isPath, filename: isPath, markers: isFlag })),
  companions: optional(listOf(isPath)),
  persons_bullets: optional(listOf(isLine)),
  rules: isObject,
  unwritten: optional(isObject),
};

function toRule(id: string, stored: Json): Rule {
  const known = Object.entries(stored).filter(([key, value]) => key in RULE_FIELDS && value !== null);
  const { mined_text, written_at, source_comments = [], source_prs: _derived, ...fields } = Object.fromEntries(known);
  const evidence = (source_comments as Evidence[]).map((source) => ({ ...source, author: source.author ?? 'ghost' }));
  const defaults = { category: 'general', score: 1, origin: 'adopted', location: '.' };
  return {
    ...defaults,
    ...fields,
    text: stored.text,
    id: Number(id),
    minedText: mined_text,
    writtenAt: written_at,
    evidence,
  } as Rule;
}

export function parseProvenance(text: string, name: string): Rulebook {
  const refuse = (problem: string, line?: number): never => {
    throw new UserError(
      `${name}${line ? `:${line}` : ''}: ${problem}. It holds the rules' ids, so it was left as it is.`,
    );
  };
  const restore = 'Restore it from git';
  const lineAt = (offset: number): number => text.slice(0, offset).split('\n').length;
  const conflict = text.search(/^(?:<{7}|>{7})/m);
  if (conflict >= 0)
    refuse('unresolved git conflict. `braindump generate` merges the two sides, if both are whole', lineAt(conflict));

  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch (error) {
    refuse(`not valid JSON. ${restore}`, lineAt(Number(/position (\d+)/.exec(String(error))?.[1] ?? text.length)));
  }
  if (!isObject(stored)) return refuse(`not a JSON object. ${restore}`, 1);
  if (typeof stored.version === 'number' && stored.version > FORMAT_VERSION) {
    refuse(
      `format version ${stored.version} comes from a newer braindump. Upgrade braindump`,
      lineAt(text.indexOf('"version"')),
    );
  }
  const wrongTop = wrongField(stored, TOP_FIELDS);
  if (wrongTop) refuse(`"${wrongTop}" is missing or invalid. ${restore}`);

  // Of two listings of one rule, the written one counts.
  const listings = listingsIn(text).sort((a, b) => Number(a.isUnderRules) - Number(b.isUnderRules));
  const byId = new Map<number, Rule>();
  for (const { id, rule, offset } of listings) {
    const wrong = /^\d{1,15}$/.test(id) && isObject(rule) ? wrongField(rule, RULE_FIELDS) : 'id';
    if (wrong) refuse(`"${wrong}" of rule ${id} is missing or invalid. ${restore}`, lineAt(offset));
    byId.set(Number(id), toRule(id, rule as Json));
  }
  const rules = [...byId.values()].sort((a, b) => a.id - b.id);
  const nextId = Math.max(Number(stored.next_id ?? 1), (rules.at(-1)?.id ?? 0) + 1);
  // Reading on would lose one of the two, and point its overrides at the other.
  const hidden = listings.find(({ id, rule }) => (rule as Json).text !== byId.get(Number(id))?.text);
  if (hidden) {
    refuse(
      `two rules have the id ${hidden.id}, as a rebase can leave them. Give the one on this line the id ${nextId}, here and wherever its marker or an override names it`,
      lineAt(hidden.offset),
    );
  }
  return {
    repo: stored.repo,
    generatedAt: stored.generated_at ?? undefined,
    nextId,
    mark: stored.mined ?? undefined,
    layout: stored.output ?? undefined,
    companions: (stored.companions ?? []) as string[],
    personsBullets: (stored.persons_bullets ?? []) as string[],
    rules,
  } as Rulebook;
}

/** `name` is the path for messages. */
export function readProvenance(path: string, name: string = path): Rulebook | undefined {
  const text = readText(path, name);
  return text === undefined ? undefined : parseProvenance(text, name);
}

/** A rule with the field names of provenance.json. */
export function toStoredRule(rule: RuleBody): Json {
  const fields: Json = {
    ...rule,
    mined_text: rule.minedText,
    written_at: rule.writtenAt,
    source_prs: pullsOf(rule.evidence),
    source_comments: rule.evidence,
  };
  return Object.fromEntries(Object.keys(RULE_FIELDS).map((key) => [key, fields[key]]));
}

export function toStoredRulebook(rulebook: Rulebook): Json {
  const byId = (rules: readonly Rule[]): Json => Object.fromEntries(rules.map((rule) => [rule.id, toStoredRule(rule)]));
  const unwritten = rulebook.rules.filter((rule) => rule.absence);
  return {
    version: FORMAT_VERSION,
    repo: rulebook.repo,
    generated_at: rulebook.generatedAt,
    next_id: rulebook.nextId,
    mined: rulebook.mark,
    output: rulebook.layout,
    companions: rulebook.companions.length > 0 ? rulebook.companions : undefined,
    persons_bullets: rulebook.personsBullets.length > 0 ? rulebook.personsBullets : undefined,
    rules: byId(writtenRules(rulebook)),
    unwritten: unwritten.length > 0 ? byId(unwritten) : undefined,
  };
}

/** Whether the difference is worth a commit. Time passing, or evidence for a rule that is not written, is not. */
export function differsInSubstance(a: Rulebook, b: Rulebook): boolean {
  const substance = (rulebook: Rulebook): string =>
    JSON.stringify(
      toStoredRulebook({
        ...rulebook,
        generatedAt: undefined,
        mark: undefined,
        personsBullets: [],
        rules: rulebook.rules.map((rule) =>
          rule.absence ? { ...rule, score: 0, evidence: [], why: undefined, references: undefined } : rule,
        ),
      }),
    );
  return substance(a) !== substance(b);
}
