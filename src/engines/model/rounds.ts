import { pack, sizeOf } from '../../llm/prompts.js';
import { TOPICS } from '../../rulebook/topics.js';
import { confidenceOf, type GrowingCandidate, isEstablished } from './candidates.js';
import { renderEntry } from './groups.js';
import type { Nearness } from './nearness.js';

export const MOST_LESSONS = 160;
const MOST_RULES = 300;
const NEIGHBOURS_KEPT_TOGETHER = 25;
const NEIGHBOURS_SHOWN = 12;
/** Of a request's room, what its subjects may take when there is context to show beside them. */
const SUBJECT_SHARE = 0.45;
/** Leaves room for the topic headings. */
const ENTRY_SHARE = 0.95;

export interface Round {
  batches: GrowingCandidate[][];
  /** What to show beside these subjects. */
  contextOf(subjects: GrowingCandidate[]): GrowingCandidate[];
}

const entrySize = (candidate: GrowingCandidate): number => sizeOf(renderEntry(candidate, 'N100'));
const totalSize = (candidates: GrowingCandidate[]): number =>
  candidates.reduce((sum, candidate) => sum + entrySize(candidate), 0);

/** By topic, with similar texts side by side under the topic that most of them have. */
function sortByTopic(candidates: GrowingCandidate[], { index, threshold }: Nearness): GrowingCandidate[] {
  const texts = index(candidates.map(({ text }) => text));
  const unplaced = new Set(candidates);
  const topics = Object.keys(TOPICS);
  const families = candidates.flatMap((leader) => {
    if (!unplaced.delete(leader)) return [];
    const similar = texts
      .nearest(leader.text, NEIGHBOURS_KEPT_TOGETHER)
      .flatMap((neighbour) => (neighbour.similarity >= threshold ? (candidates[neighbour.index] ?? []) : []));
    const members = [leader, ...similar.filter((candidate) => unplaced.delete(candidate))];
    const votes = topics.map((topic) => members.filter(({ category }) => category === topic).length);
    return { members, topic: votes.indexOf(Math.max(...votes)) };
  });
  return families.sort((a, b) => a.topic - b.topic).flatMap(({ members }) => members);
}

/** As few batches as fit, of about equal size. */
function packEvenly(candidates: GrowingCandidate[], room: number, most: number): GrowingCandidate[][] {
  const needed = pack(candidates, entrySize, room, most).length;
  return pack(candidates, entrySize, room, Math.ceil(candidates.length / needed));
}

/** Fills the room that the subjects leave with the candidates most likely to be the same convention as one of them. */
function chooseContext(candidates: GrowingCandidate[], room: number, nearness: Nearness): Round['contextOf'] {
  const texts = nearness.index(candidates.map(({ text }) => text));
  const established = candidates.filter(isEstablished).sort((a, b) => confidenceOf(b) - confidenceOf(a));
  return (subjects) => {
    const own = new Set(subjects);
    const topics = new Set(subjects.map(({ category }) => category));
    const neighbours = subjects.map(({ text }) =>
      texts
        .nearest(text, 2 * NEIGHBOURS_SHOWN)
        .map(({ index }) => candidates[index] as GrowingCandidate)
        .filter((candidate) => !own.has(candidate)),
    );
    const atRank = (rank: number): GrowingCandidate[] => neighbours.flatMap((list) => list[rank] ?? []);
    const wanted = new Set([
      ...atRank(0),
      ...established.filter(({ category }) => topics.has(category)),
      ...atRank(1),
      ...established,
      ...Array.from({ length: NEIGHBOURS_SHOWN }, (_, rank) => atRank(rank)).flat(),
    ]);
    let left = room - totalSize(subjects);
    const shown = new Set<GrowingCandidate>();
    for (const candidate of wanted) {
      if (own.has(candidate) || entrySize(candidate) > left) continue;
      left -= entrySize(candidate);
      shown.add(candidate);
    }
    return candidates.filter((candidate) => shown.has(candidate));
  };
}

/**
 * `cluster` sets new lessons beside what was there before. `merge` then sets what those batches made beside each
 * other: lone lessons beside the rules, and last, so that its words prevail, all the new rules in one view.
 */
export function planRound(
  task: 'cluster' | 'merge',
  active: GrowingCandidate[],
  fullRoom: number,
  nearness: Nearness,
): Round {
  const room = fullRoom * ENTRY_SHARE;
  const subjects = active.filter(({ awaits }) => awaits === task);
  const earlier = active.filter(({ awaits }) => awaits !== 'cluster');
  const contextOf = chooseContext(earlier, room, nearness);
  const besideContext = Math.max(room * SUBJECT_SHARE, room - totalSize(earlier));
  const batch = (candidates: GrowingCandidate[], size: number, most: number): GrowingCandidate[][] =>
    packEvenly(sortByTopic(candidates, nearness), size, most);
  if (task === 'cluster') return { batches: batch(subjects, besideContext, MOST_LESSONS), contextOf };

  const rules = subjects.filter(isEstablished);
  const lone = subjects.filter((candidate) => !isEstablished(candidate));
  const fitsOneView = totalSize(earlier.filter(isEstablished)) <= room;
  return {
    batches: [
      ...batch(lone, room * SUBJECT_SHARE, MOST_LESSONS),
      ...batch(rules, fitsOneView ? room : room * SUBJECT_SHARE, MOST_RULES),
    ],
    contextOf,
  };
}
