import type { Tree } from '../../checkout/tree.js';
import type { Thread } from '../../history/types.js';
import { isFileName, stanceOf, wordsIn } from './names.js';
import { countPulls, NEAR_MISS, type Proposal } from './proposal.js';

/** From this many pull requests on, reviewers are taken to be moving the code away from what it does now. */
const SETTLED_PULLS = 4;
const WIDESPREAD = 30;
const OUTNUMBERS = 3;

/** Without a checkout, the lines that the reviewed diffs added are a sample of the code. */
function countInDiffs(words: readonly string[], threads: readonly Thread[]): Map<string, number> {
  const counts = new Map(words.map((word) => [word, 0]));
  const lines = new Set(threads.flatMap(({ diff }) => diff.split('\n').filter((line) => line.startsWith('+'))));
  for (const line of lines) {
    for (const word of wordsIn(line)) if (counts.has(word)) counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  return counts;
}

function searchable(names: readonly string[]): string[] {
  return names
    .filter((name) => /^[\w$.:]+$/.test(name) && !isFileName(name))
    .flatMap((name) => wordsIn(name).slice(-1));
}

/**
 * Holds back the rules that rest on little and that the code does not bear out: what they ask for is nowhere, or what
 * they replace is everywhere, so the request was about its own diff. What reviewers repeated in words is not doubted.
 */
export async function checkAgainstCode(
  proposals: readonly Proposal[],
  threads: readonly Thread[],
  tree?: Tree,
): Promise<void> {
  const doubtful = proposals.flatMap((proposal) => {
    const pulls = countPulls(proposal.support.keys());
    if (proposal.source === 'theme' || pulls >= (proposal.source === 'stated' ? 2 : SETTLED_PULLS)) return [];
    const { wanted, unwanted } = stanceOf(proposal.text);
    return proposal.confidence > NEAR_MISS
      ? { proposal, wanted: searchable(wanted), unwanted: searchable(unwanted) }
      : [];
  });
  const words = [...new Set(doubtful.flatMap(({ wanted, unwanted }) => [...wanted, ...unwanted]))];
  if (words.length === 0) return;
  const counts = tree ? await tree.countWords(words) : countInDiffs(words, threads);
  const total = (names: string[]): number => names.reduce((sum, name) => sum + (counts.get(name) ?? 0), 0);

  for (const { proposal, wanted, unwanted } of doubtful) {
    const isUnknown = tree !== undefined && proposal.source !== 'edited' && wanted.length > 0 && total(wanted) === 0;
    const isFlouted =
      total(unwanted) >= WIDESPREAD + proposal.support.size && total(unwanted) > OUTNUMBERS * total(wanted);
    if (isUnknown || (isFlouted && !proposal.text.endsWith('where it applies'))) proposal.confidence = NEAR_MISS;
  }
}
