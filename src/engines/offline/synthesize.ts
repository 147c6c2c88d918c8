import { keywords, splitStance, withReason } from '../../rulebook/wording.js';
import type { Draft, SynthesisInput } from '../engine.js';
import { categorize } from './category.js';
import type { OfflineLesson } from './lesson.js';

export function draftRules({ lessons, threads }: SynthesisInput): Draft[] {
  const threadsById = new Map(threads.map((thread) => [thread.id, thread]));
  const groups = new Map<string, { text: string; members: OfflineLesson[] }>();
  for (const lesson of lessons as OfflineLesson[]) {
    const texts = [
      ...lesson.statements.map(({ text, reason }) => [text, withReason(text, reason)]),
      ...lesson.swaps
        .map(({ from, to }) => `Use \`${to}\` instead of \`${from}\``)
        .map((text) => [text, withReason(text)]),
    ];
    for (const [words = '', text = ''] of texts) {
      const { wanted, unwanted } = splitStance(words);
      const key = [wanted, unwanted].map((part) => [...keywords(part)].sort().join(' ')).join('|');
      const group = groups.get(key) ?? { text, members: [] };
      if (group.members.at(-1) !== lesson) group.members.push(lesson);
      groups.set(key, group);
    }
  }
  const claimed = new Set<OfflineLesson>();
  return [...groups.values()].flatMap(({ text, members }) => {
    const free = members.filter((lesson) => !claimed.has(lesson));
    const sources = free.flatMap((lesson) => threadsById.get(lesson.thread) ?? []);
    if (new Set(sources.map((thread) => thread.pr)).size < 2) return [];
    for (const lesson of free) claimed.add(lesson);
    const category = categorize(
      text,
      sources.map((thread) => thread.path),
    );
    return { text, category, confidence: 0.9, evidence: free.map(({ thread, comment }) => ({ thread, comment })) };
  });
}
