import type { Thread } from '../../history/types.js';
import { findMatches } from '../../rulebook/match.js';
import { type Category, TOPICS } from '../../rulebook/topics.js';
import { saysTheSame } from '../../rulebook/wording.js';
import type { KnownRule, SynthesisInput } from '../engine.js';
import { type GrowingCandidate, type LessonEvidence, revive } from './candidates.js';
import type { ModelLesson } from './lessons.js';
import type { Memory } from './memory.js';

function toEvidence(id: number, thread: Thread | undefined, lesson: ModelLesson | undefined): LessonEvidence {
  const comment = thread?.comments.find((candidate) => candidate.id === lesson?.comment);
  return {
    thread: id,
    comment: lesson?.comment,
    lesson: lesson?.text,
    loose: lesson?.loose,
    pr: thread?.pr,
    path: thread?.path,
    date: (comment ?? thread)?.createdAt.slice(0, 10),
    outsider: comment?.role === 'outsider' || undefined,
  };
}

/** Pairs each known rule with the candidate that remembers it, best matches first. */
function pairUp(known: KnownRule[], candidates: GrowingCandidate[]): Map<KnownRule, GrowingCandidate> {
  const identities = candidates.map(({ text, evidence }) => ({
    wordings: [text],
    threads: evidence.map(({ thread }) => thread),
  }));
  const matched = findMatches(known, identities)
    .flatMap((matches, at) =>
      matches.map(({ index, strength }) => ({
        rule: known[at] as KnownRule,
        candidate: candidates[index] as GrowingCandidate,
        strength,
      })),
    )
    // A match by similar words only is too weak to pass on a retirement, or to spare a lesson the model's judgement.
    .filter(({ candidate, strength }) => strength >= 1 || !(candidate.retired || candidate.awaits))
    .sort((a, b) => b.strength - a.strength);
  const pairs = new Map<KnownRule, GrowingCandidate>();
  const taken = new Set<GrowingCandidate>();
  for (const { rule, candidate } of matched) {
    if (pairs.has(rule) || taken.has(candidate)) continue;
    pairs.set(rule, candidate);
    taken.add(candidate);
  }
  return pairs;
}

/** Gives every known rule a candidate with its words and its threads. */
function linkKnown(memory: Memory, known: KnownRule[]): void {
  const pairs = pairUp(known, memory.candidates);
  const released = new Set(memory.released);
  const holders = new Map<number, GrowingCandidate>();
  for (const candidate of memory.candidates) {
    candidate.known = undefined;
    for (const { thread } of candidate.evidence) holders.set(thread, candidate);
  }
  const linked = known.map((rule, order) => {
    const category = Object.hasOwn(TOPICS, rule.category) ? (rule.category as Category) : 'general';
    const candidate: GrowingCandidate = pairs.get(rule) ?? { text: '', category, evidence: [] };
    if (!pairs.has(rule)) memory.candidates.push(candidate);
    candidate.text = rule.wordings[0] ?? candidate.text;
    candidate.category = category;
    candidate.known = { order, decided: rule.decided, lastSeen: rule.lastSeen };
    candidate.awaits = undefined;
    // Evidence that this memory lacks means that the rule was asked for again after it was superseded here.
    const held = new Set(candidate.evidence.map(({ thread }) => thread));
    const hasReturned =
      candidate.successor !== undefined && rule.threads.some((id) => !held.has(id) && !released.has(id));
    if (rule.decided || hasReturned) revive(candidate);
    return { rule, candidate };
  });

  for (const { rule, candidate } of linked.filter(({ candidate }) => !candidate.retired)) {
    for (const thread of rule.threads.filter((id) => !released.has(id))) {
      const holder = holders.get(thread);
      if (holder === candidate) continue;
      const evidence = holder?.evidence.find((entry) => entry.thread === thread) ?? { thread };
      // Where two known rules cite one thread, both keep it.
      if (holder && !holder.known) holder.evidence = holder.evidence.filter((entry) => entry !== evidence);
      candidate.evidence.push(evidence);
    }
  }
}

/**
 * Brings the memory in line with the rulebook and with today's lessons, and adds a candidate for each lesson that is in
 * none.
 */
export function reconcile(memory: Memory, input: SynthesisInput): void {
  const threads = new Map(input.threads.map((thread) => [thread.id, thread]));
  const lessons = new Map((input.lessons as ModelLesson[]).map((lesson) => [lesson.thread, lesson]));
  linkKnown(memory, input.known);

  const released = new Set(memory.released);
  for (const candidate of memory.candidates) {
    const before = candidate.evidence.length;
    candidate.evidence = candidate.evidence.flatMap((evidence) => {
      const [thread, lesson] = [threads.get(evidence.thread), lessons.get(evidence.thread)];
      // If the memory has lost what a changed thread used to teach, compare with the rule that cites it.
      const hasChanged = thread && input.knownThrough && thread.activeAt > input.knownThrough;
      const earlier = evidence.lesson ?? (hasChanged ? candidate.text : undefined);
      if (lesson && (!earlier || earlier === lesson.text || saysTheSame(earlier, lesson.text))) {
        return toEvidence(evidence.thread, thread, lesson);
      }
      if (!lesson && !(earlier && input.withoutLesson.has(evidence.thread))) {
        // The thread was not read in this clone. A rule keeps citing it; a mere candidate lets it go.
        const isCited = candidate.known ?? candidate.retired;
        return isCited ? { ...toEvidence(evidence.thread, thread, undefined), ...evidence } : [];
      }
      released.add(evidence.thread);
      return [];
    });
    const [only, second] = candidate.evidence;
    if (!candidate.known && before > 1 && only?.lesson && !second) candidate.text = only.lesson;
  }
  memory.released = [...released];
  memory.candidates = memory.candidates.filter(
    ({ known, retired, evidence }) => known || retired || evidence.length > 0,
  );

  const placed = new Set(memory.candidates.flatMap(({ evidence }) => evidence.map(({ thread }) => thread)));
  for (const lesson of lessons.values()) {
    if (placed.has(lesson.thread)) continue;
    const { text, category, kind } = lesson;
    const evidence = [toEvidence(lesson.thread, threads.get(lesson.thread), lesson)];
    memory.candidates.push({ text, category, kind, evidence, awaits: 'cluster' });
  }
}
