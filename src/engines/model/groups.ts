import { posix } from 'node:path';
import { z } from 'zod';
import { TOPICS } from '../../rulebook/topics.js';
import { type Cluster, isLoose, isOutsiders, lastSeen, pullCount } from './clusters.js';
import { oneLine } from './excerpt.js';
import { checkLength, judgementFields } from './grounding.js';
import type { Question } from './question.js';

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

/** Clusters that a model found to be one convention. */
export interface Group extends Omit<GroupsAnswer['groups'][number], 'members' | 'contradicts'> {
  members: Cluster[];
  contradicts: Cluster[];
  /** Whether any member was up for judgement, rather than shown for comparison. */
  hasSubject: boolean;
}

/** The one file that was reviewed, or what the files have in common. */
function describePaths({ support }: Cluster): string {
  const [first, ...others] = new Set(support.flatMap(({ path }) => path ?? []));
  if (!first || others.length === 0) return first?.split('/').slice(-3).join('/') ?? '';
  const [top, extension] = [`${first.split('/')[0]}/`, posix.extname(first)];
  const folder = others.every((path) => path.startsWith(top)) ? top : '';
  const ending = others.every((path) => posix.extname(path) === extension) ? extension : '';
  return folder + (ending && `*${ending}`);
}

export function renderEntry(cluster: Cluster, id: string): string {
  const facts = [
    cluster.known && 'fixed',
    isOutsiders(cluster) && 'outsider',
    isLoose(cluster) && 'loose',
    cluster.kind,
    pullCount(cluster),
    lastSeen(cluster).slice(0, 7),
    oneLine(cluster.scope ? `only ${cluster.scope}` : describePaths(cluster), 60),
  ];
  return `${id} [${facts.filter(Boolean).join(' ')}] ${oneLine(cluster.text, 320)}`;
}

/** Asks which of the subjects belong with each other or with a cluster of the context. Both are listed by topic. */
export function poseClusters(
  subjects: Cluster[],
  context: Cluster[],
  store: (groups: Group[]) => void,
): Question<GroupsAnswer> {
  const byId = new Map<string, Cluster>();
  const list = (title: string, prefix: string, clusters: Cluster[]): string[] => {
    let number = 0;
    const sections = Object.keys(TOPICS).flatMap((topic) => {
      const lines = clusters
        .filter(({ category }) => category === topic)
        .map((cluster) => {
          byId.set(prefix + ++number, cluster);
          return renderEntry(cluster, prefix + number);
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
      const resolve = (ids: string[]): Cluster[] => ids.flatMap((id) => byId.get(id) ?? []);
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
