import { groupBy } from '../group-by.js';
import type { Attributes } from './observers.js';
import type { RecordedSpan } from './store.js';

export interface Totals {
  requests: number;
  /** Of models. `dollars` is null when the price of a call that used tokens is unknown. */
  usage: { calls: number; inputTokens: number; outputTokens: number; dollars: number | null };
  retries: number;
}

/** Sibling spans of one kind, folded into one line. */
export interface Branch {
  name: string;
  count: number;
  /** Time in which at least one of them was running. */
  milliseconds: number;
  /** What a stage said it did. */
  note?: string;
  failed: number;
  unfinished: number;
  /** Of these spans and all below them. */
  totals: Totals;
  children: Branch[];
}

export interface TraceSummary {
  tree: Branch[];
  totals: Totals;
  /** `path` names the spans from the top down. */
  firstFailure?: { path: string[]; message: string };
  /** Where the run was when its trace ends, if it did not finish. */
  stoppedIn?: string[];
}

function addUp(spans: RecordedSpan[]): Totals {
  const calls = spans.filter((span) => 'gen_ai.operation.name' in span.attributes);
  const sum = (among: RecordedSpan[], key: string): number =>
    among.reduce((total, span) => total + (Number(span.attributes[key]) || 0), 0);
  const isUnpriced = ({ attributes }: RecordedSpan): boolean =>
    Boolean(attributes['gen_ai.usage.input_tokens']) && typeof attributes['operation.cost'] !== 'number';
  return {
    requests: spans.filter((span) => 'http.request.method' in span.attributes).length,
    usage: {
      calls: calls.length,
      inputTokens: sum(calls, 'gen_ai.usage.input_tokens'),
      outputTokens: sum(calls, 'gen_ai.usage.output_tokens'),
      dollars: calls.some(isUnpriced) ? null : sum(calls, 'operation.cost'),
    },
    retries: sum(spans, 'braindump.retries') + sum(spans, 'http.request.resend_count'),
  };
}

function busyTime(spans: RecordedSpan[], lastSeen: number): number {
  let total = 0;
  let reached = 0;
  for (const { start, end = lastSeen } of spans.toSorted((a, b) => a.start - b.start)) {
    total += Math.max(0, end - Math.max(start, reached));
    reached = Math.max(reached, end);
  }
  return total;
}

function noteOf(attributes: Attributes = {}): string | undefined {
  return attributes['braindump.skipped'] ? 'up to date' : attributes['braindump.summary']?.toString();
}

export function summarizeTrace(spans: RecordedSpan[]): TraceSummary {
  const byId = new Map(spans.map((span) => [span.id, span]));
  const parentOf = (span: RecordedSpan): RecordedSpan | undefined => byId.get(span.parent ?? '');
  const byParent = groupBy(spans, (span) => [parentOf(span)]);
  const lastSeen = spans.reduce((latest, span) => Math.max(latest, span.end ?? span.start), 0);
  const childrenOf = (span: RecordedSpan): RecordedSpan[] => byParent.get(span) ?? [];
  const withDescendants = (span: RecordedSpan): RecordedSpan[] => [span, ...childrenOf(span).flatMap(withDescendants)];
  const pathTo = (span?: RecordedSpan): string[] => (span ? [...pathTo(parentOf(span)), span.name] : []);

  const fold = (siblings: RecordedSpan[]): Branch[] =>
    [...groupBy(siblings, (span) => [span.name])].map(([name, group]) => ({
      name,
      count: group.length,
      milliseconds: Math.round(busyTime(group, lastSeen)),
      note: group.length === 1 ? noteOf(group[0]?.attributes) : undefined,
      failed: group.filter((span) => span.error).length,
      unfinished: group.filter((span) => span.end === undefined).length,
      totals: addUp(group.flatMap(withDescendants)),
      children: fold(group.flatMap(childrenOf)),
    }));

  // A cause ends before the spans that it fails; within one tick of the clock, the later start is the deeper span.
  const [failure] = spans
    .filter((span) => span.error)
    .reverse()
    .sort((a, b) => (a.end ?? 0) - (b.end ?? 0));
  const unfinished = spans.findLast((span) => span.end === undefined);
  return {
    tree: fold(byParent.get(undefined) ?? []),
    totals: addUp(spans),
    firstFailure: failure?.error ? { path: pathTo(failure), message: failure.error } : undefined,
    stoppedIn: unfinished && pathTo(unfinished),
  };
}
