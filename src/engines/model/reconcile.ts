import type { Thread } from '../../history/types.js';
import { findMatches } from '../../rulebook/match.js';
import { type Category, TOPICS } from '../../rulebook/topics.js';
import { saysTheSame } from '../../rulebook/wording.js';
import type { KnownRule, SynthesisInput } from '../engine.js';
import { type Cluster, type Memory, revive, type Support } from './clusters.js';
import type { ModelLesson } from './lessons.js';

function toSupport(id: number, thread: Thread | undefined, lesson: ModelLesson | undefined): Support {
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

/** Pairs each known rule with the cluster that remembers it, best matches first. */
function pairUp(known: KnownRule[], clusters: Cluster[]): Map<KnownRule, Cluster> {
  const identities = clusters.map(({ text, support }) => ({
    wordings: [text],
    threads: support.map(({ thread }) => thread),
  }));
  const candidates = findMatches(known, identities)
    .flatMap((matches, at) =>
      matches.map(({ index, strength }) => ({
        rule: known[at] as KnownRule,
        cluster: clusters[index] as Cluster,
        strength,
      })),
    )
    // Similar words alone are no reason to inherit a retirement, or to skip the model's judgement of a lesson.
    .filter(({ cluster, strength }) => strength >= 1 || !(cluster.retired || cluster.awaits))
    .sort((a, b) => b.strength - a.strength);
  const pairs = new Map<KnownRule, Cluster>();
  const taken = new Set<Cluster>();
  for (const { rule, cluster } of candidates) {
    if (pairs.has(rule) || taken.has(cluster)) continue;
    pairs.set(rule, cluster);
    taken.add(cluster);
  }
  return pairs;
}

/** Gives every known rule a cluster with its words and its threads. */
function linkKnown(memory: Memory, known: KnownRule[]): void {
  const pairs = pairUp(known, memory.clusters);
  const released = new Set(memory.released);
  const holders = new Map<number, Cluster>();
  for (const cluster of memory.clusters) {
    cluster.known = undefined;
    for (const { thread } of cluster.support) holders.set(thread, cluster);
  }
  const linked = known.map((rule, order) => {
    const category = Object.hasOwn(TOPICS, rule.category) ? (rule.category as Category) : 'general';
    const cluster: Cluster = pairs.get(rule) ?? { text: '', category, support: [] };
    if (!pairs.has(rule)) memory.clusters.push(cluster);
    cluster.text = rule.wordings[0] ?? cluster.text;
    cluster.category = category;
    cluster.known = { order, decided: rule.decided, lastSeen: rule.lastSeen };
    cluster.awaits = undefined;
    // Evidence that this memory lacks means that the rule was asked for again after it was superseded here.
    const held = new Set(cluster.support.map(({ thread }) => thread));
    const hasReturned =
      cluster.successor !== undefined && rule.threads.some((id) => !held.has(id) && !released.has(id));
    if (rule.decided || hasReturned) revive(cluster);
    return { rule, cluster };
  });

  for (const { rule, cluster } of linked.filter(({ cluster }) => !cluster.retired)) {
    for (const thread of rule.threads.filter((id) => !released.has(id))) {
      const holder = holders.get(thread);
      if (holder === cluster) continue;
      const support = holder?.support.find((entry) => entry.thread === thread) ?? { thread };
      // Where two known rules cite one thread, both keep it.
      if (holder && !holder.known) holder.support = holder.support.filter((entry) => entry !== support);
      cluster.support.push(support);
    }
  }
}

/**
 * Brings the memory in line with the rulebook and with today's lessons, and adds a cluster for each lesson that is in
 * none. `teachesNothing` tells a thread that was judged empty from one that was merely not read in this clone.
 */
export function reconcile(memory: Memory, input: SynthesisInput, teachesNothing: (thread: Thread) => boolean): void {
  const threads = new Map(input.threads.map((thread) => [thread.id, thread]));
  const lessons = new Map((input.lessons as ModelLesson[]).map((lesson) => [lesson.thread, lesson]));
  linkKnown(memory, input.known);

  const released = new Set(memory.released);
  for (const cluster of memory.clusters) {
    const before = cluster.support.length;
    cluster.support = cluster.support.flatMap((support) => {
      const [thread, lesson] = [threads.get(support.thread), lessons.get(support.thread)];
      // Without a memory of what a changed thread taught, the rule that cites it stands in.
      const hasChanged = thread && input.knownThrough && thread.activeAt > input.knownThrough;
      const earlier = support.lesson ?? (hasChanged ? cluster.text : undefined);
      if (lesson && (!earlier || earlier === lesson.text || saysTheSame(earlier, lesson.text))) {
        return toSupport(support.thread, thread, lesson);
      }
      if (!lesson && !(earlier && thread && teachesNothing(thread))) {
        // Not read this time, which says nothing against it; but only the rulebook can cite a thread that is not here.
        const isCited = cluster.known ?? cluster.retired;
        return isCited ? { ...toSupport(support.thread, thread, undefined), ...support } : [];
      }
      released.add(support.thread);
      return [];
    });
    const [only, second] = cluster.support;
    if (!cluster.known && before > 1 && only?.lesson && !second) cluster.text = only.lesson;
  }
  memory.released = [...released];
  memory.clusters = memory.clusters.filter(({ known, retired, support }) => known || retired || support.length > 0);

  const placed = new Set(memory.clusters.flatMap(({ support }) => support.map(({ thread }) => thread)));
  for (const lesson of lessons.values()) {
    if (placed.has(lesson.thread)) continue;
    const { text, category, kind } = lesson;
    const support = [toSupport(lesson.thread, threads.get(lesson.thread), lesson)];
    memory.clusters.push({ text, category, kind, support, awaits: 'cluster' });
  }
}
