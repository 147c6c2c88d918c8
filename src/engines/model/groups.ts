import { posix } from 'node:path';
import { z } from 'zod';
import type { Question } from '../../llm/question.js';
import { TOPICS } from '../../rulebook/topics.js';
import { clipLine } from '../../text/plain-text.js';
import { type GrowingCandidate, isLoose, isOutsiders, lastAsked, pullCount } from './candidates.js';
import { checkLength, judgementFields } from './grounding.js';

export const groupsSchema = z.object({
  groups: z.array(
    z.object({
      members: z.array(z.string()),
      rule: z.string().nullable().default(null),
      ...judgementFields,
      scope: z.string().nullable().default(null),
      contradicts: z.array(z.string()).default([]),
    }),
  ),
});
export type GroupsAnswer = z.infer<typeof groupsSchema>;

/** Candidates that a model found to be one convention. */
export interface Group extends Omit<GroupsAnswer['groups'][number], 'members' | 'contradicts'> {
  members: GrowingCandidate[];
  contradicts: GrowingCandidate[];
  /** Whether any member was up for judgement, rather than shown for comparison. */
  hasSubject: boolean;
}

/** The one file that was reviewed, or what the files have in common. */
function describePaths({ evidence }: GrowingCandidate): string {
  const [first, ...others] = new Set(evidence.flatMap(({ path }) => path ?? []));
  if (!first || others.length === 0) return first?.split('/').slice(-3).join('/') ?? '';
  const [top, extension] = [`${first.split('/')[0]}/`, posix.extname(first)];
  const folder = others.every((path) => path.startsWith(top)) ? top : '';
  const ending = others.every((path) => posix.extname(path) === extension) ? extension : '';
  return folder + (ending && `*${ending}`);
}

export function renderEntry(candidate: GrowingCandidate, id: string): string {
  const facts = [
    candidate.known && 'fixed',
    isOutsiders(candidate) && 'outsider',
    isLoose(candidate) && 'loose',
    candidate.kind,
    pullCount(candidate),
    lastAsked(candidate).slice(0, 7),
    clipLine(candidate.scope ? `only ${candidate.scope}` : describePaths(candidate), 60),
  ];
  return `${id} [${facts.filter(Boolean).join(' ')}] ${clipLine(candidate.text, 320)}`;
}

/** Asks which of the subjects belong with each other or with a candidate of the context. Both are listed by topic. */
export function poseGrouping(
  subjects: GrowingCandidate[],
  context: GrowingCandidate[],
  store: (groups: Group[]) => void,
): Question<GroupsAnswer> {
  const byId = new Map<string, GrowingCandidate>();
  const list = (title: string, prefix: string, candidates: GrowingCandidate[]): string[] => {
    let number = 0;
    const sections = Object.keys(TOPICS).flatMap((topic) => {
      const lines = candidates
        .filter(({ category }) => category === topic)
        .map((candidate) => {
          byId.set(prefix + ++number, candidate);
          return renderEntry(candidate, prefix + number);
        });
      return lines.length > 0 ? [`## ${topic}`, ...lines].join('\n') : [];
    });
    return sections.length > 0 ? [title, ...sections] : [];
  };
  const material = [...list('# R entries', 'R', context), ...list('# N entries', 'N', subjects)].join('\n\n');
  const checkIds = (ids: string[], field: string): string[] =>
    ids.flatMap((id, at) => (byId.has(id) ? [] : `${field}[${at}]: ${JSON.stringify(id)} is not an id in the request`));

  return {
    material,
    check: ({ groups }) =>
      groups.flatMap(({ members, contradicts, rule }, index) => [
        ...checkIds(members, `groups[${index}].members`),
        ...checkIds(contradicts, `groups[${index}].contradicts`),
        ...checkLength(rule, `groups[${index}].rule`),
      ]),
    accept({ groups }) {
      // An id in two groups stays in the first; honouring both would chain two conventions into one.
      const used = new Set<string>();
      const resolve = (ids: string[]): GrowingCandidate[] => ids.flatMap((id) => byId.get(id) ?? []);
      store(
        groups.map((group) => {
          const ids = group.members.filter((id) => !used.has(id) && used.add(id));
          const hasSubject = ids.some((id) => id.startsWith('N'));
          return { ...group, members: resolve(ids), contradicts: resolve(group.contradicts), hasSubject };
        }),
      );
    },
  };
}
