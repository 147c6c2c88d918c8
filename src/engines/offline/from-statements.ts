import { posix } from 'node:path';
import { groupBy } from '../../group-by.js';
import { echoes } from './agreement.js';
import { countPulls, holdBack, isFresh, type OfflineCandidate, type ReadThread } from './candidate.js';
import { isDistinctive, stanceOf } from './names.js';
import type { RequestSearch } from './requests.js';
import type { Statement } from './statement.js';
import { type Code, isBorneOut } from './usage.js';

/** The pipeline scales down what one pull request asks for, so a policy that was stated once starts higher. */
const CONFIDENCE = { repeated: 0.88, statedOnce: 0.95 };
const PICKS_CODE = /^(?:Always )?(?:use|prefer|call|throw|raise) |; use | (?:with|via|instead of) `/i;

interface Quote {
  source: ReadThread;
  statement: Statement;
}

/** The threads that ask for the code that a rule picks, in place of the same other code. */
function findAskers(rule: string, asking: ReadonlyMap<string, ReadThread[]>): ReadThread[] {
  if (!PICKS_CODE.test(rule)) return [];
  const { wanted, unwanted } = stanceOf(rule);
  function replacesTheSame({ thread, lesson }: ReadThread, name: string): boolean {
    const replaced = lesson.asks.find((ask) => ask.name === name)?.insteadOf;
    if (unwanted.length === 0) return true;
    return unwanted.some((other) => (replaced ? other === replaced : thread.commentedLines.join().includes(other)));
  }
  return wanted.flatMap((name) => asking.get(name)?.filter((source) => replacesTheSame(source, name)) ?? []);
}

/** A team states a custom once and then expects it known. It is trusted while it is fresh and its folder is there. */
function isLivingCustom({ source, statement }: Quote, code?: Code): boolean {
  if (!statement.isCustom || !code || !isFresh(source, code.newest)) return false;
  return [...code.survey.files].some((path) => posix.dirname(path) === posix.dirname(source.thread.path));
}

/** Rules in a reviewer's own words. The most repeated wording comes first, and of equals the oldest. */
export function fromStatements(threads: ReadThread[], findRequests: RequestSearch, code?: Code): OfflineCandidate[] {
  const asking = groupBy(threads, ({ lesson }) => lesson.asks.map(({ name }) => name));
  const quotes = threads.flatMap((source) => source.lesson.statements.map((statement) => ({ source, statement })));
  const groups = [...groupBy<Quote, string>(quotes, ({ statement }) => [statement.key]).values()];

  return groups
    .sort((a, b) => b.length - a.length)
    .flatMap((group) => {
      const { text, reason } = (group.find(({ statement }) => statement.reason) ?? (group[0] as Quote)).statement;
      const sources = group.map(({ source }) => source);
      const echoing = findRequests(text).flatMap(({ source, text: request }) =>
        !sources.includes(source) && echoes(request, text) ? source : [],
      );
      const evidence = [...new Set([...sources, ...echoing, ...findAskers(text, asking)])];
      const isPolicy = group.some(({ statement }) => statement.isPolicy);
      const candidate = { text, reason, evidence, confidence: CONFIDENCE.repeated };
      const { wanted, unwanted } = stanceOf(text);
      const namesCode = wanted.length + unwanted.length > 0;
      const lone = { ...candidate, confidence: CONFIDENCE.statedOnce, needsOnePull: true };
      if (!namesCode) {
        // The checkout cannot confirm such a rule, so it must be a custom, a policy, or recur word for word.
        if (countPulls(evidence) < 2) return group.some((quote) => isLivingCustom(quote, code)) ? lone : [];
        return isPolicy || countPulls(sources) >= 2 ? candidate : [];
      }
      const isConfirmed = code !== undefined && isBorneOut(candidate, code);
      if (countPulls(evidence) >= 2) return isConfirmed || !code ? candidate : holdBack(candidate);
      if (!isPolicy) return [];
      return isConfirmed && [...wanted, ...unwanted].some(isDistinctive) ? lone : holdBack(lone);
    });
}
