import { z } from 'zod';
import type { Question } from '../../llm/question.js';
import type { Category } from '../../rulebook/topics.js';
import type { Lesson, Verdict } from '../engine.js';
import { type Excerpt, labelOf, renderThread, type Shown } from './excerpt.js';
import { borrowedShare, checkLength, groundWords, judgementFields, type Kind } from './grounding.js';

/** With more of its vocabulary from an outsider alone, a lesson is that outsider's. */
export const OUTSIDER_SHARE = 0.2;
/** The author's replies rightly supply some words, but not most. */
const AUTHOR_SHARE = 0.6;
/** The ends of the prompt's scale for `evidence`. */
const FAR_FETCHED = 1;
const FIRM = 3;

export interface ModelLesson extends Lesson {
  category: Category;
  kind: Kind;
  /** A judgement about the code at hand, rather than a convention being enforced. */
  loose?: boolean;
}

export const lessonsSchema = z.object({
  lessons: z.array(
    z.object({ comment: z.string(), rule: z.string(), ...judgementFields, evidence: z.number().default(FIRM) }),
  ),
});
export type LessonsAnswer = z.infer<typeof lessonsSchema>;

function wordsOf(comments: Shown[], role: Shown['role']): string {
  return comments.flatMap((comment) => (comment.role === role ? comment.body : [])).join('\n');
}

function toLesson(
  entry: LessonsAnswer['lessons'][number],
  cited: Shown,
  { thread, comments, path, diff }: Excerpt,
  batch: Excerpt[],
): ModelLesson | undefined {
  // "Same here" takes its identifiers from another thread, and one convention gets the same words throughout a batch.
  const context = batch.flatMap((other) => [
    other.heading,
    other.path,
    ...other.diff,
    wordsOf(other.comments, 'reviewer'),
  ]);
  const identifiers = [...context, ...comments.map(({ body }) => body)].join('\n');
  const reviewed = wordsOf(comments, 'reviewer');
  const text = groundWords(entry, { identifiers, links: `${reviewed}\n${cited.body}` });
  if (!text) return undefined;

  const ours = [reviewed, path, ...diff].join('\n');
  if (borrowedShare(entry.rule, wordsOf(comments, 'author'), `${ours}\n${cited.body}`) > AUTHOR_SHARE) return undefined;
  const outsiders = wordsOf(comments, 'outsider');
  const isOutsiders =
    cited.role !== 'outsider' &&
    outsiders !== '' &&
    (borrowedShare(text, outsiders, ours) > OUTSIDER_SHARE ||
      groundWords(entry, { identifiers: context.join('\n'), links: reviewed }) !== text);
  const credited = isOutsiders ? comments.find(({ role, citable }) => role === 'outsider' && citable) : cited;
  return (
    credited && {
      thread: thread.id,
      comment: credited.id,
      text,
      category: entry.category,
      kind: entry.kind,
      loose: entry.evidence < FIRM,
    }
  );
}

/** Asks what a batch of threads teaches. `store` gets a verdict for each, and the number of unfounded lessons. */
export function poseThreads(
  batch: Excerpt[],
  store: (verdicts: Verdict[], unfounded: number) => void,
): Question<LessonsAnswer> {
  const citable = new Map(
    batch.flatMap((excerpt, index) =>
      excerpt.comments.flatMap((comment, position) =>
        comment.citable ? [[labelOf(index + 1, position), { excerpt, comment }] as const] : [],
      ),
    ),
  );
  const sections = batch.flatMap((excerpt, index) => [
    ...(excerpt.heading === batch[index - 1]?.heading ? [] : [excerpt.heading]),
    renderThread(excerpt, index + 1),
  ]);
  return {
    material: ['# Threads', ...sections].join('\n\n'),
    check: ({ lessons }) =>
      lessons.flatMap(({ comment, rule }, index) => [
        ...(citable.has(comment)
          ? []
          : [`lessons[${index}].comment: ${JSON.stringify(comment)} is not an id in the request`]),
        ...checkLength(rule, `lessons[${index}].rule`),
      ]),
    accept(answer) {
      const lessons = new Map<Excerpt, ModelLesson | undefined>();
      for (const entry of answer.lessons) {
        const source = citable.get(entry.comment);
        // Models write far-fetched lessons even when told not to, but they do rate them as such.
        if (!source || entry.evidence <= FAR_FETCHED || lessons.get(source.excerpt)) continue;
        lessons.set(source.excerpt, toLesson(entry, source.comment, source.excerpt, batch));
      }
      store(
        batch.map((excerpt) => ({ thread: excerpt.thread.id, lesson: lessons.get(excerpt) ?? null })),
        [...lessons.values()].filter((lesson) => !lesson).length,
      );
    },
  };
}
