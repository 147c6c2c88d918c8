import { groupBy } from '../../group-by.js';
import { createTextIndex } from '../similarity.js';
import { echoes } from './agreement.js';
import { countPulls, holdBack, type OfflineCandidate, type ReadThread } from './candidate.js';
import { isDistinctive, stanceOf } from './names.js';
import type { Statement } from './statement.js';
import { type Code, isBorneOut } from './usage.js';

/** The pipeline scales down what one pull request asks for, so a policy that was stated once starts higher. */
const CONFIDENCE = { repeated: 0.88, statedOnce: 0.95 };
const PICKS_CODE = /^(?:Always )?(?:use|prefer|call|throw|raise) |; use | (?:with|via|instead of) `/i;
const ECHOES_SOUGHT = 12;

interface Quote {
  source: ReadThread;
  statement: Statement;
}

/** `sources` are the threads that state the rule, and need no comparing. */
type Seconder = (rule: string, sources: readonly ReadThread[]) => ReadThread[];

/** Finds the threads that ask for what a rule says: in nearly its words, or by asking for its code in the same place. */
function createSeconder(threads: readonly ReadThread[], threshold: number): Seconder {
  const requests = threads.flatMap((source) => source.lesson.requests.map((text) => ({ source, text })));
  const index = createTextIndex(requests.map(({ text }) => text));
  const asking = groupBy(threads, ({ lesson }) => lesson.asks.map(({ name }) => name));
  return (rule, sources) => {
    const { wanted, unwanted } = stanceOf(rule);
    const replacesTheSame = ({ thread, lesson }: ReadThread, name: string): boolean => {
      const replaced = lesson.asks.find((ask) => ask.name === name)?.insteadOf;
      if (unwanted.length === 0) return true;
      return unwanted.some((other) => (replaced ? other === replaced : thread.commentedLines.join().includes(other)));
    };
    const echoing = index.nearest(rule, ECHOES_SOUGHT).flatMap(({ index, similarity }) => {
      const request = requests[index];
      if (!request || similarity < threshold || sources.includes(request.source)) return [];
      return echoes(request.text, rule) ? request.source : [];
    });
    const picked = PICKS_CODE.test(rule) ? wanted : [];
    const naming = picked.flatMap((name) => asking.get(name)?.filter((source) => replacesTheSame(source, name)) ?? []);
    return [...echoing, ...naming];
  };
}

/** Rules in a reviewer's own words. The most repeated wording comes first, and of equals the oldest. */
export function fromStatements(threads: readonly ReadThread[], threshold: number, code?: Code): OfflineCandidate[] {
  const findSeconders = createSeconder(threads, threshold);
  const quotes = threads.flatMap((source) => source.lesson.statements.map((statement) => ({ source, statement })));
  const groups = [...groupBy<Quote, string>(quotes, ({ statement }) => [statement.key]).values()];

  return groups
    .sort((a, b) => b.length - a.length)
    .flatMap((group) => {
      const { text, reason } = (group.find(({ statement }) => statement.reason) ?? (group[0] as Quote)).statement;
      const sources = group.map(({ source }) => source);
      const evidence = [...new Set([...sources, ...findSeconders(text, sources)])];
      const isPolicy = group.some(({ statement }) => statement.isPolicy);
      const candidate = { text, reason, evidence, confidence: CONFIDENCE.repeated };
      const { wanted, unwanted } = stanceOf(text);
      const namesCode = wanted.length + unwanted.length > 0;
      // The checkout cannot confirm a rule that names no code, so it must be a policy or recur word for word.
      if (!namesCode) return isPolicy || countPulls(sources) >= 2 ? candidate : [];
      const isConfirmed = code !== undefined && isBorneOut(candidate, code);
      if (countPulls(evidence) >= 2) return isConfirmed || !code ? candidate : holdBack(candidate);
      if (!isPolicy) return [];
      const isTelling = [...wanted, ...unwanted].some(isDistinctive);
      const lone = { ...candidate, confidence: CONFIDENCE.statedOnce, needsOnePull: true };
      return isConfirmed && isTelling ? lone : holdBack(lone);
    });
}
