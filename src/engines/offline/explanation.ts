import type { Thread } from '../../history/types.js';
import { count } from '../../text/plain-text.js';
import type { SynthesisInput } from '../engine.js';
import { isForeign } from './language.js';
import { readProse } from './prose.js';

const SAMPLED = 200;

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

/** What the run had to leave. `unworded` threads ask for something and are evidence for no rule. */
export function explainYield({ threads, knownThrough, survey }: SynthesisInput, unworded: number): string | undefined {
  if (threads.length === 0) {
    // After a model's run, no thread may be left to read.
    if (knownThrough) return undefined;
    return 'There are no review threads to learn from. An earlier `--since`, or more `authors`, may find some.';
  }
  if (isMostlyForeign(threads))
    return 'Most of these reviews are not in English, which is all that the offline engine reads.';
  const left = `${count(unworded, 'thread holds a request', 'threads hold requests')} that the offline engine could not word as a rule`;
  const advice = survey ? '' : ' It finds more in a whole checkout of the repository, where it can read the code.';
  return `${left}, out of ${count(threads.length, 'thread')} read.${advice}`;
}
