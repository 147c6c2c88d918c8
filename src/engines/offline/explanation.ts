import type { Thread } from '../../history/types.js';
import { count } from '../../text/plain-text.js';
import { isForeign } from './language.js';
import { readProse } from './prose.js';

const SAMPLED = 200;
const FEW_RULES = 3;
const WITH_A_MODEL =
  'Try `--model claude-code`, `--model anthropic:NAME` or, to keep the text on your machine, `--model ollama:NAME`.';

function isMostlyForeign(threads: readonly Thread[]): boolean {
  const step = Math.ceil(threads.length / SAMPLED);
  const texts = threads
    .filter((_, index) => index % step === 0)
    .map(({ comments }) =>
      readProse(comments.find(({ citable }) => citable)?.body ?? '')
        .sentences.map(({ masked }) => masked)
        .join(' '),
    )
    .filter((text) => text.length >= 8);
  return 2 * texts.filter(isForeign).length > texts.length;
}

/** Why a history gave few rules or none, and what would help. Undefined when it gave enough. */
export function explainYield(threads: readonly Thread[], rules: number): string | undefined {
  if (threads.length === 0)
    return 'There are no review threads to learn from. An earlier `--since`, or more `authors`, may find some.';
  if (isMostlyForeign(threads)) {
    return `Most of these reviews are not in English, which is all that the offline engine reads. A model reads other languages too. ${WITH_A_MODEL}`;
  }
  if (rules >= FEW_RULES) return undefined;
  const pulls = new Set(threads.map(({ pr }) => pr)).size;
  const found =
    rules === 0 ? 'no request that recurs' : `only ${count(rules, 'request that recurs', 'requests that recur')}`;
  return (
    `In ${count(threads.length, 'thread')} of ${count(pulls, 'pull request')}, the offline engine found ${found} ` +
    'and can be put as a rule. A model also understands requests that are implied, asked as questions or worded ' +
    `differently each time. ${WITH_A_MODEL}`
  );
}
