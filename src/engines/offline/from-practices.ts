import { groupBy } from '../../group-by.js';
import type { OfflineCandidate, ReadThread } from './candidate.js';
import { isTestPath } from './category.js';
import { hasSetting } from './needless.js';
import { PRACTICES, type Practice } from './practices.js';
import { type Code, isOwnCode, isWidespread, type Line, outnumbers, prevails } from './usage.js';

const CONFIDENCE = 0.86;
const LEAST_LINES = 5;

interface Confirmation {
  /** The project's own word for the practice's `$1`, or '' if it takes none. */
  word: string;
  /** Old code and new follow it all over the project. */
  isSettled: boolean;
}

/** Undefined if the project does otherwise. */
async function confirm(practice: Practice, evidence: ReadThread[], code: Code): Promise<Confirmation | undefined> {
  const { survey } = code;
  const { follows, breaks, paths, file, category } = practice;
  if (!follows) {
    const word = [...(survey.recent?.changedFiles ?? survey.files)].find(
      (path) => file?.test(path) && survey.files.has(path),
    );
    return word ? { word, isSettled: false } : undefined;
  }
  const lines: Line[] = [];
  await survey.search([follows, breaks].flatMap((pattern) => pattern?.source ?? []).join('|'), '', (hit, isRecent) => {
    // Tests often go their own way, so they count only for a practice of testing.
    const counts =
      category === 'documentation' || (isOwnCode(hit) && isTestPath(hit.path) === (category === 'testing'));
    if (counts && paths?.test(hit.path) !== false) lines.push({ ...hit, isRecent });
  });
  const byWord = groupBy(lines, ({ text }) => {
    const found = follows.exec(text);
    return found ? [found[1] ?? ''] : [];
  });
  const [word = '', following = []] = [...byWord].sort((a, b) => b[1].length - a[1].length)[0] ?? [];
  const followed = new Set(following);
  const breaking = lines.filter((line) => !followed.has(line) && breaks?.test(line.text));
  const isCurrent = !survey.recent?.knowsLines || following.some(({ isRecent }) => isRecent);
  const isFollowed = following.length >= LEAST_LINES && isCurrent && prevails(following, breaking, evidence, code);
  return isFollowed ? { word, isSettled: isWidespread(following) && outnumbers(following, breaking) } : undefined;
}

/** The practices that reviewers ask for, that the code follows, and that no tool enforces. */
export async function fromPractices(threads: readonly ReadThread[], code: Code): Promise<OfflineCandidate[]> {
  const candidates: OfflineCandidate[] = [];
  for (const [name, all] of groupBy(threads, ({ lesson }) => lesson.practices.map((match) => match.name))) {
    const practice = PRACTICES[name];
    if (!practice || (practice.enforcedBy && hasSetting(code.survey, practice.enforcedBy))) continue;
    const confirmation = await confirm(practice, all, code);
    if (!confirmation) continue;
    const { word, isSettled } = confirmation;
    const evidence = all.filter(({ lesson }) =>
      lesson.practices.some((match) => match.name === name && word.startsWith(match.word ?? '')),
    );
    const text = practice.text.replace('$1', () => word);
    candidates.push({ text, category: practice.category, confidence: CONFIDENCE, evidence, needsOnePull: isSettled });
  }
  return candidates;
}
