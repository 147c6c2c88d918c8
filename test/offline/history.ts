import type { Survey } from '../../src/checkout/survey.js';
import type { Candidate, Lesson, Synthesis } from '../../src/engines/engine.js';
import { createOfflineEngine } from '../../src/engines/offline/index.js';
import type { Thread } from '../../src/history/types.js';
import { scoreRule } from '../../src/rulebook/score.js';

export interface Remark {
  body: string;
  /** By default each remark is in a pull request of its own. */
  pr?: number;
  path?: string;
  line?: string;
  /** In turn by the pull request's author and by the reviewer. */
  replies?: string[];
  role?: 'reviewer' | 'outsider';
}

export function suggest(line: string, replacement: string, path?: string): Remark {
  return { body: `\`\`\`suggestion\n${replacement}\n\`\`\``, line, path };
}

export function times(amount: number, remark: string | Remark): (string | Remark)[] {
  return Array.from({ length: amount }, () => remark);
}

function threadsOf(remarks: (string | Remark)[]): Thread[] {
  return remarks.map((entry, index) => {
    const remark: Remark = typeof entry === 'string' ? { body: entry } : entry;
    const { body, pr = 100 + index, path = 'src/shop.ts', line = 'run();', replies = [], role = 'reviewer' } = remark;
    const id = 10 * (index + 1);
    const createdAt = new Date(Date.UTC(2025, 0, 1, index)).toISOString().replace('.000', '');
    const comments = [body, ...replies].map((words, at) => ({
      id: id + at,
      author: at % 2 ? 'writer-1' : 'reader-1',
      role: at % 2 ? ('author' as const) : role,
      citable: at % 2 === 0,
      body: words,
      createdAt,
      url: `https://example.com/${id + at}`,
    }));
    return {
      id,
      pr,
      path,
      diff: `+${line}`,
      commentedLines: [line],
      comments,
      createdAt,
      activeAt: createdAt,
      digest: `${id}`,
    };
  });
}

/** Lessons pass through JSON, as they do between the pipeline's stages. */
export async function synthesize(
  remarks: (string | Remark)[],
  survey?: Survey,
): Promise<Synthesis & { written: Candidate[] }> {
  const engine = createOfflineEngine();
  const threads = threadsOf(remarks);
  const lessons: Lesson[] = [];
  await engine.extract(threads, (verdicts) => lessons.push(...verdicts.flatMap(({ lesson }) => lesson ?? [])));
  const stored = JSON.stringify(lessons);
  const synthesis = await engine.synthesize({
    lessons: JSON.parse(stored),
    threads,
    known: [],
    survey: survey && (async () => survey),
    withoutLesson: new Set(),
  });
  const pulls = new Map(threads.map(({ id, pr }) => [id, pr]));
  const written = synthesis.candidates.filter(({ confidence, evidence, retired }) => {
    const sources = evidence.map(({ thread }) => ({ id: thread, pr: pulls.get(thread) ?? 0, author: '', url: '' }));
    return !retired && scoreRule(confidence, sources, '2025-12-31') >= 0.5;
  });
  return { ...synthesis, written };
}

export async function rulesFrom(remarks: (string | Remark)[], survey?: Survey): Promise<string[]> {
  return (await synthesize(remarks, survey)).written.map(({ text }) => text);
}
