import { posix } from 'node:path';
import { groupBy } from '../../group-by.js';
import { keywords } from '../../rulebook/wording.js';
import { contradict } from './agreement.js';
import { countPulls, holdBack, isFit, lastAsked, type OfflineCandidate, type ReadThread } from './candidate.js';
import { stanceOf } from './names.js';

const PLACE = / (?:in|when|on) [^`]+$/;

/** Rules that could contradict each other are about the same code, or the same words, in the same place. */
function subjectsOf({ text }: OfflineCandidate): string[] {
  const names = Object.values(stanceOf(text)).flat();
  const place = [...keywords(PLACE.exec(text)?.[0] ?? '')].join(' ');
  return names.length > 0 ? names.map((name) => `${name} ${place}`) : [[...keywords(text)].sort().join(' ')];
}

function areOpposed(a: OfflineCandidate, b: OfflineCandidate): boolean {
  const [ours, theirs] = [stanceOf(a.text), stanceOf(b.text)];
  if (ours.wanted.length + ours.unwanted.length === 0) return contradict(a.text, b.text);
  return (
    ours.wanted.some((name) => theirs.unwanted.includes(name)) ||
    theirs.wanted.some((name) => ours.unwanted.includes(name))
  );
}

function kindsOf(evidence: readonly ReadThread[]): Set<string> {
  return new Set(evidence.map(({ thread }) => posix.extname(thread.path)));
}

function supersedes(newer: OfflineCandidate, older: OfflineCandidate): boolean {
  const since = lastAsked(older.evidence);
  return countPulls(newer.evidence.filter(({ thread }) => thread.createdAt > since)) >= 2;
}

/** Each may hold for its own kind of file, or one may have replaced the other. Otherwise neither is a convention. */
function settle(candidate: OfflineCandidate, rival: OfflineCandidate): OfflineCandidate {
  const [kind, ...otherKinds] = kindsOf(candidate.evidence);
  const areApart = [kind, ...otherKinds].every((each) => !kindsOf(rival.evidence).has(each ?? ''));
  if (areApart && kind && otherKinds.length === 0) return { ...candidate, scope: `**/*${kind}` };
  if (!areApart && supersedes(rival, candidate)) return { ...candidate, retired: `Reviewers now say: ${rival.text}.` };
  const outweighs = countPulls(candidate.evidence) >= 3 * countPulls(rival.evidence);
  return !areApart && (supersedes(candidate, rival) || outweighs) ? candidate : holdBack(candidate);
}

/** Makes sure that no two written rules contradict each other. Only a rule that is fit to be written can oust one. */
export function settleConflicts(candidates: readonly OfflineCandidate[]): OfflineCandidate[] {
  const fit = candidates.filter(isFit);
  const bySubject = groupBy(fit, subjectsOf);
  return candidates.map((candidate) => {
    const related = new Set(subjectsOf(candidate).flatMap((subject) => bySubject.get(subject) ?? []));
    return [...related]
      .filter((other) => other !== candidate && areOpposed(candidate, other))
      .reduce(settle, candidate);
  });
}
