import { countPulls, holdBack, isFit, type OfflineCandidate, type ReadThread, yearsSince } from './candidate.js';

/** Two requests that nobody has had to repeat for so long were about their own changes. */
const FORGOTTEN_AFTER_YEARS = 4;

function hasStanding({ thread, lesson }: ReadThread): boolean {
  const isReviewer = thread.comments.some(({ id, role }) => id === lesson.comment && role === 'reviewer');
  return isReviewer && thread.prState !== 'closed';
}

/**
 * Gives each thread to the first candidate that cites it, and keeps the candidates that still have enough evidence.
 * Two wordings of one rule cite the same threads, so only the first survives. `newest` is the history's last date.
 */
export function selectCandidates(candidates: readonly OfflineCandidate[], newest: string): OfflineCandidate[] {
  const taken = new Set<ReadThread>();
  const dated = candidates.map((candidate) => {
    const isForgotten = yearsSince(candidate.evidence, newest) > FORGOTTEN_AFTER_YEARS;
    return isForgotten && countPulls(candidate.evidence) <= 2 ? holdBack(candidate) : candidate;
  });
  return [...dated.filter(isFit), ...dated.filter((candidate) => !isFit(candidate))].flatMap((candidate) => {
    const evidence = candidate.evidence.filter((source) => !taken.has(source));
    const isEnough = countPulls(evidence) >= 2 || (candidate.needsOnePull && evidence.some(hasStanding));
    if (!isEnough || 2 * evidence.length <= candidate.evidence.length) return [];
    for (const source of evidence) taken.add(source);
    return { ...candidate, evidence };
  });
}
