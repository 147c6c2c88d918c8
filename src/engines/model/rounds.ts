import { TOPICS } from '../../rulebook/topics.js';
import { type Cluster, confidenceOf, isEstablished } from './clusters.js';
import { renderEntry } from './groups.js';
import type { Nearness } from './nearness.js';
import { pack, sizeOf } from './prompts.js';

export const MOST_LESSONS = 160;
const MOST_RULES = 300;
const NEIGHBOURS_KEPT_TOGETHER = 25;
const NEIGHBOURS_SHOWN = 12;
/** Of a request's room, what its subjects may take when there is context to show beside them. */
const SUBJECT_SHARE = 0.45;
/** Leaves room for the topic headings. */
const ENTRY_SHARE = 0.95;

export interface Round {
  batches: Cluster[][];
  /** What to show beside these subjects. */
  contextOf(subjects: Cluster[]): Cluster[];
}

const entrySize = (cluster: Cluster): number => sizeOf(renderEntry(cluster, 'N100'));
const totalSize = (clusters: Cluster[]): number => clusters.reduce((sum, cluster) => sum + entrySize(cluster), 0);

/** By topic, with similar texts side by side under the topic that most of them have. */
function sortByTopic(clusters: Cluster[], { index, threshold }: Nearness): Cluster[] {
  const texts = index(clusters.map(({ text }) => text));
  const unplaced = new Set(clusters);
  const topics = Object.keys(TOPICS);
  const families = clusters.flatMap((leader) => {
    if (!unplaced.delete(leader)) return [];
    const similar = texts
      .nearest(leader.text, NEIGHBOURS_KEPT_TOGETHER)
      .flatMap((neighbour) => (neighbour.similarity >= threshold ? (clusters[neighbour.index] ?? []) : []));
    const members = [leader, ...similar.filter((cluster) => unplaced.delete(cluster))];
    const votes = topics.map((topic) => members.filter(({ category }) => category === topic).length);
    return { members, topic: votes.indexOf(Math.max(...votes)) };
  });
  return families.sort((a, b) => a.topic - b.topic).flatMap(({ members }) => members);
}

/** As few batches as fit, of about equal size. */
function packEvenly(clusters: Cluster[], room: number, most: number): Cluster[][] {
  const needed = pack(clusters, entrySize, room, most).length;
  return pack(clusters, entrySize, room, Math.ceil(clusters.length / needed));
}

/** Fills the room that the subjects leave with the candidates most likely to be the same convention as one of them. */
function chooseContext(candidates: Cluster[], room: number, nearness: Nearness): Round['contextOf'] {
  const texts = nearness.index(candidates.map(({ text }) => text));
  const established = candidates.filter(isEstablished).sort((a, b) => confidenceOf(b) - confidenceOf(a));
  return (subjects) => {
    const own = new Set(subjects);
    const topics = new Set(subjects.map(({ category }) => category));
    const neighbours = subjects.map(({ text }) =>
      texts
        .nearest(text, 2 * NEIGHBOURS_SHOWN)
        .map(({ index }) => candidates[index] as Cluster)
        .filter((cluster) => !own.has(cluster)),
    );
    const atRank = (rank: number): Cluster[] => neighbours.flatMap((list) => list[rank] ?? []);
    const wanted = new Set([
      ...atRank(0),
      ...established.filter(({ category }) => topics.has(category)),
      ...atRank(1),
      ...established,
      ...Array.from({ length: NEIGHBOURS_SHOWN }, (_, rank) => atRank(rank)).flat(),
    ]);
    let left = room - totalSize(subjects);
    const shown = new Set<Cluster>();
    for (const cluster of wanted) {
      if (own.has(cluster) || entrySize(cluster) > left) continue;
      left -= entrySize(cluster);
      shown.add(cluster);
    }
    return candidates.filter((cluster) => shown.has(cluster));
  };
}

/**
 * `cluster` sets new lessons beside what was there before. `merge` then sets what those batches made beside each
 * other: lone lessons beside the rules, and last, so that its words prevail, all the new rules in one view.
 */
export function planRound(task: 'cluster' | 'merge', active: Cluster[], fullRoom: number, nearness: Nearness): Round {
  const room = fullRoom * ENTRY_SHARE;
  const subjects = active.filter(({ awaits }) => awaits === task);
  const candidates = active.filter(({ awaits }) => awaits !== 'cluster');
  const contextOf = chooseContext(candidates, room, nearness);
  const besideContext = Math.max(room * SUBJECT_SHARE, room - totalSize(candidates));
  const batch = (clusters: Cluster[], size: number, most: number): Cluster[][] =>
    packEvenly(sortByTopic(clusters, nearness), size, most);
  if (task === 'cluster') return { batches: batch(subjects, besideContext, MOST_LESSONS), contextOf };

  const rules = subjects.filter(isEstablished);
  const lone = subjects.filter((cluster) => !isEstablished(cluster));
  const fitsOneView = totalSize(candidates.filter(isEstablished)) <= room;
  return {
    batches: [
      ...batch(lone, room * SUBJECT_SHARE, MOST_LESSONS),
      ...batch(rules, fitsOneView ? room : room * SUBJECT_SHARE, MOST_RULES),
    ],
    contextOf,
  };
}
