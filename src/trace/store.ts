import { appendFileSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../errors.js';
import { readCacheLines } from '../workspace/read.js';
import type { Attributes } from './observers.js';

const RUNS_KEPT = 20;

/** One line of a trace file. Times are milliseconds since 1970. */
export type TraceEvent =
  | { event: 'start'; trace: string; span: string; parent?: string; name: string; time: number; attributes: Attributes }
  | { event: 'end'; span: string; time: number; attributes: Attributes; error?: string }
  | { event: 'export'; error: string };

export interface RecordedSpan {
  trace: string;
  id: string;
  parent?: string;
  name: string;
  start: number;
  /** Absent when the process stopped inside the span, or is still in it. */
  end?: number;
  attributes: Attributes;
  error?: string;
}

export interface Trace {
  path: string;
  /** In the order they started. */
  spans: RecordedSpan[];
  /** Why the collector did not get the spans. */
  exportError?: string;
}

// Runs are numbered, not dated, so that a clock set back cannot make the newest trace look like the oldest.
function tracePath(dataDir: string, run: number): string {
  return join(dataDir, 'traces', `${run}.jsonl`);
}

function listRuns(dataDir: string): number[] {
  try {
    const names = readdirSync(join(dataDir, 'traces')).filter((name) => /^[1-9]\d{0,14}\.jsonl$/.test(name));
    return names.map((name) => Number.parseInt(name, 10)).sort((a, b) => b - a);
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return [];
    throw error;
  }
}

/** Creates the next run's file, removes the oldest ones, and returns the function that appends to it. */
export function openTraceFile(dataDir: string): (event: TraceEvent) => void {
  mkdirSync(join(dataDir, 'traces'), { recursive: true });
  const runs = listRuns(dataDir);
  const path = tracePath(dataDir, (runs[0] ?? 0) + 1);
  writeFileSync(path, '', { flag: 'wx' });
  for (const run of runs.slice(RUNS_KEPT - 1)) rmSync(tracePath(dataDir, run), { force: true });
  return (event) => appendFileSync(path, `${JSON.stringify(event)}\n`);
}

export function assembleSpans(events: readonly TraceEvent[]): RecordedSpan[] {
  const spans = new Map<string, RecordedSpan>();
  for (const record of events) {
    if (record.event === 'start') {
      const { trace, span: id, parent, name, time: start, attributes } = record;
      spans.set(id, { trace, id, parent, name, start, attributes: { ...attributes } });
    } else if (record.event === 'end') {
      const span = spans.get(record.span);
      if (!span) continue;
      span.end = record.time;
      span.error = record.error;
      Object.assign(span.attributes, record.attributes);
    }
  }
  return [...spans.values()];
}

export function readLatestTrace(dataDir: string): Trace | undefined {
  for (const run of listRuns(dataDir)) {
    const path = tracePath(dataDir, run);
    const events = readCacheLines<TraceEvent>(path);
    const spans = assembleSpans(events);
    if (spans.length > 0) return { path, spans, exportError: events.find((line) => line.event === 'export')?.error };
  }
  return undefined;
}
