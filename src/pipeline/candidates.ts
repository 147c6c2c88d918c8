import type { Draft } from '../engines/engine.js';
import type { Standing } from '../history/standing.js';
import type { Thread } from '../history/types.js';
import { inertMarkdown } from '../rulebook/markdown.js';
import { holdsPath, isPathReference, referencesOf } from '../rulebook/references.js';
import type { Source } from '../rulebook/rule.js';
import { scoreRule } from '../rulebook/score.js';
import { leavesRoot, normalizePath } from '../workspace/paths.js';
import { count } from '../workspace/plain-text.js';
import { foldersOf } from '../workspace/tree.js';
import type { Candidate } from './stage-data.js';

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

function citeEvidence(draft: Draft, threads: ReadonlyMap<number, Thread>): Source[] {
  const sources = new Map<number, Source>();
  for (const evidence of draft.evidence) {
    const thread = threads.get(evidence.thread);
    const citable = thread?.comments.filter((comment) => comment.citable) ?? [];
    const comment = citable.find(({ id }) => id === (evidence.comment ?? id));
    if (!thread || !comment) continue;
    const { id, author, url, createdAt } = comment;
    const opener = thread.id === id ? undefined : thread.id;
    sources.set(thread.id, {
      id,
      thread: opener,
      pr: thread.pr,
      author,
      url,
      path: thread.path,
      date: createdAt.slice(0, 10),
    });
  }
  return [...sources.values()].sort((a, b) => a.id - b.id);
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

/** Turns drafts into candidates, best first: real sources only, safe words, a score, and who stands behind them. */
export async function appraiseDrafts(drafts: readonly Draft[], appraisal: Appraisal): Promise<Candidate[]> {
  const { standing, minClusterSize } = appraisal;
  const threads = new Map(appraisal.threads.map((thread) => [thread.id, thread]));
  const candidates: Candidate[] = [];
  const successors = new Map<Candidate, number | undefined>();
  for (const draft of drafts) {
    const isKnown = appraisal.knownWords.has(draft.text);
    const text = isKnown ? draft.text : inertMarkdown(await appraisal.redact(draft.text));
    const sources = citeEvidence(draft, threads);
    if (!text || (sources.length === 0 && !isKnown)) continue;
    const confidence = draft.confidence * standing.weight(sources);
    const scope = draft.scope && normalizePath(draft.scope);
    const candidate: Candidate = {
      text,
      category: draft.category,
      confidence,
      score: scoreRule(confidence, sources, appraisal.newest),
      threads: draft.evidence.map(({ thread }) => thread),
      sources,
      references: referencesOf(text),
      scope: scope && /^[\w@.*{},/ -]+$/.test(scope) && !leavesRoot(scope) ? scope : undefined,
      retired: draft.retired && inertMarkdown(await appraisal.redact(draft.retired)),
    };
    candidates.push(candidate);
    if (isKnown && draft.retired) successors.set(candidate, draft.successor);
  }
  candidates.sort((a, b) => b.score - a.score || b.sources.length - a.sources.length || (a.text < b.text ? -1 : 1));

  const onceHeld = findInReviewedCode(
    [...new Set(candidates.flatMap(({ references }) => references))],
    appraisal.threads,
  );
  for (const candidate of candidates) {
    candidate.references = candidate.references.filter((reference) => onceHeld.has(reference));
    if (appraisal.knownWords.has(candidate.text)) continue;
    candidate.objection =
      candidate.sources.length < minClusterSize
        ? `it has ${count(candidate.sources.length, 'thread')}, and --min-cluster-size is ${minClusterSize}`
        : await standing.objection(candidate.sources, candidate.score >= appraisal.askFrom);
  }
  // Someone whose word cannot make a rule cannot unmake one either.
  for (const [candidate, thread = -1] of successors) {
    if (candidates.some((other) => other.objection && other.threads.includes(thread))) candidate.retired = undefined;
  }
  return candidates;
}
