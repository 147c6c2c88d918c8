import type { Candidate } from '../engines/engine.js';
import type { Standing } from '../history/standing.js';
import type { Thread } from '../history/types.js';
import type { ScoredCandidate } from '../plan/inputs.js';
import { inertMarkdown } from '../rulebook/markdown.js';
import { holdsPath, isPathReference, referencesOf } from '../rulebook/references.js';
import type { Evidence } from '../rulebook/rule.js';
import { scoreRule } from '../rulebook/score.js';
import { count } from '../text/plain-text.js';
import { foldersOf, leavesRoot, normalizePath } from '../workspace/paths.js';

export interface Appraisal {
  threads: readonly Thread[];
  newest: string;
  standing: Standing;
  redact(text: string): Promise<string>;
  /** Words already in the rulebook. They may be a person's Markdown, and are not made inert again. */
  knownWords: ReadonlySet<string>;
  minClusterSize: number;
  /** Below this score, a reviewer's access would decide nothing, so GitHub is not asked. */
  askFrom: number;
}

function citeEvidence(proposed: Candidate, threads: ReadonlyMap<number, Thread>): Evidence[] {
  const evidence = new Map<number, Evidence>();
  for (const claim of proposed.evidence) {
    const thread = threads.get(claim.thread);
    const citable = thread?.comments.filter((comment) => comment.citable) ?? [];
    const comment = citable.find(({ id }) => id === (claim.comment ?? id));
    if (!thread || !comment) continue;
    const { id, author, url, createdAt } = comment;
    const opener = thread.id === id ? undefined : thread.id;
    evidence.set(thread.id, {
      id,
      thread: opener,
      pr: thread.pr,
      author,
      url,
      path: thread.path,
      date: createdAt.slice(0, 10),
    });
  }
  return [...evidence.values()].sort((a, b) => a.id - b.id);
}

/** Those of the references that the diffs show in the code a pull request started from. */
function findInReviewedCode(references: readonly string[], threads: readonly Thread[]): Set<string> {
  const words = new Set(references.filter((reference) => !isPathReference(reference)));
  const found = new Set<string>();
  const paths = new Set<string>();
  for (const thread of references.length > 0 ? threads : []) {
    const baseLines = thread.diff.match(/^[ -].*/gm);
    if (baseLines) paths.add(thread.path);
    for (const word of baseLines?.join(' ').match(/\w{3,}/g) ?? []) if (words.has(word)) found.add(word);
  }
  const folders = foldersOf(paths);
  const heldPaths = references.filter(
    (each) => isPathReference(each) && (holdsPath(paths, each) || holdsPath(folders, each)),
  );
  return new Set([...found, ...heldPaths]);
}

/** Checks and scores an engine's candidates, best first: real evidence only, safe words, and who stands behind them. */
export async function appraiseCandidates(
  allProposed: readonly Candidate[],
  appraisal: Appraisal,
): Promise<ScoredCandidate[]> {
  const { standing, minClusterSize } = appraisal;
  const threads = new Map(appraisal.threads.map((thread) => [thread.id, thread]));
  const candidates: ScoredCandidate[] = [];
  const successors = new Map<ScoredCandidate, number | undefined>();
  for (const proposed of allProposed) {
    const isKnown = appraisal.knownWords.has(proposed.text);
    const text = isKnown ? proposed.text : inertMarkdown(await appraisal.redact(proposed.text));
    const evidence = citeEvidence(proposed, threads);
    if (!text || (evidence.length === 0 && !isKnown)) continue;
    const confidence = proposed.confidence * standing.weight(evidence);
    const scope = proposed.scope && normalizePath(proposed.scope);
    const candidate: ScoredCandidate = {
      text,
      category: proposed.category,
      confidence,
      score: scoreRule(confidence, evidence, appraisal.newest),
      threads: proposed.evidence.map(({ thread }) => thread),
      evidence,
      references: referencesOf(text),
      scope: scope && /^[\w@.*{},/ -]+$/.test(scope) && !leavesRoot(scope) ? scope : undefined,
      retired: proposed.retired && inertMarkdown(await appraisal.redact(proposed.retired)),
    };
    candidates.push(candidate);
    if (isKnown && proposed.retired) successors.set(candidate, proposed.successor);
  }
  candidates.sort((a, b) => b.score - a.score || b.evidence.length - a.evidence.length || (a.text < b.text ? -1 : 1));

  const onceHeld = findInReviewedCode(
    [...new Set(candidates.flatMap(({ references }) => references))],
    appraisal.threads,
  );
  for (const candidate of candidates) {
    candidate.references = candidate.references.filter((reference) => onceHeld.has(reference));
    if (appraisal.knownWords.has(candidate.text)) continue;
    candidate.objection =
      candidate.evidence.length < minClusterSize
        ? `it has ${count(candidate.evidence.length, 'thread')}, and --min-cluster-size is ${minClusterSize}`
        : await standing.objection(candidate.evidence, candidate.score >= appraisal.askFrom);
  }
  // A rule is not retired for a successor that may not be written, such as one that only outsiders asked for.
  for (const [candidate, thread = -1] of successors) {
    if (candidates.some((other) => other.objection && other.threads.includes(thread))) candidate.retired = undefined;
  }
  return candidates;
}
