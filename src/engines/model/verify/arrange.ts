import { z } from 'zod';
import { groupBy } from '../../../group-by.js';
import type { Question } from '../../../llm/question.js';
import { instructionOf } from '../../../rulebook/wording.js';
import { clipLine } from '../../../text/plain-text.js';
import type { Subject } from '../../engine.js';
import { createTextIndex } from '../../similarity.js';
import { renderTopics } from './material.js';
import { type Decision, toTopic } from './question.js';

const MOST_TOPICS = 8;

const otherId = z.string().nullable().default(null);
export const arrangementSchema = z.object({
  rules: z.array(z.object({ id: z.string(), topic: z.string(), same: otherId, contradicts: otherId })),
});
type Answer = z.infer<typeof arrangementSchema>;

/** Shows new rules from separate requests side by side, to settle their topics, duplicates and contradictions. */
export function poseArrangement(
  subjects: Subject[],
  others: readonly Subject[],
  store: (decisions: Decision[]) => void,
): Question<Answer> {
  const list = (letter: string, rules: readonly Subject[]): [string, Subject][] =>
    rules.map((rule, index) => [letter + (index + 1), rule]);
  const byId = new Map([...list('R', others), ...list('N', subjects)]);
  const lines = [...byId].map(
    ([id, { text, topic }]) => `${id} ${topic ? `[${clipLine(topic, 60)}] ` : ''}${clipLine(text, 400)}`,
  );
  return {
    material: [...renderTopics(others), '# Rules', lines.join('\n')].join('\n\n'),
    check({ rules }) {
      const given = rules
        .map(({ id }) => id)
        .sort()
        .join();
      const yielding = new Set(rules.flatMap(({ id, same, contradicts }) => ((same ?? contradicts) ? id : [])));
      const named = rules.flatMap(({ same, contradicts }) => same ?? contradicts ?? []);
      return [
        ...(given ===
        list('N', subjects)
          .map(([id]) => id)
          .sort()
          .join()
          ? []
          : ['rules: give one item for each N entry']),
        ...named
          .filter((id) => !byId.has(id) || yielding.has(id))
          .map((id) => `rules: ${JSON.stringify(id)} is not an entry that stays`),
      ];
    },
    accept({ rules }) {
      store(
        rules.map(({ id, topic, same, contradicts }) => {
          const [subject, into, rival] = [byId.get(id) as Subject, byId.get(same ?? ''), byId.get(contradicts ?? '')];
          const decision = {
            judged: [subject],
            subject: { ...subject, topic: toTopic(topic) ?? subject.topic },
            searches: [],
          };
          if (into || !rival) return { ...decision, into };
          return {
            ...decision,
            subject: { ...subject, finding: `wrong, going by the rule "${instructionOf(rival.text)}"` },
            fault: 'wrong',
          };
        }),
      );
    },
  };
}

/** Keeps the written topics and the largest new ones. A rule on any other goes under the topic of the rule nearest to it. */
export function limitTopics(rules: readonly Subject[]): (rule: Subject) => string | undefined {
  const groups = [...groupBy(rules, ({ topic }) => (topic ? [topic.toLowerCase()] : [])).values()];
  const isWritten = (group: Subject[]): boolean => group.some(({ kind }) => kind !== 'open');
  const allowed = groups
    .sort((a, b) => Number(isWritten(b)) - Number(isWritten(a)) || b.length - a.length)
    .filter((group, index) => index < MOST_TOPICS || isWritten(group));
  const placed = allowed.flatMap((group) =>
    group.map((rule) => ({ rule, topic: (group.find(({ kind }) => kind !== 'open') ?? group[0])?.topic })),
  );
  const index = createTextIndex(placed.map(({ rule, topic }) => `${topic} ${rule.text}`));
  return (rule) =>
    (placed.find((each) => each.rule === rule) ?? placed[index.nearest(`${rule.topic} ${rule.text}`, 1)[0]?.index ?? 0])
      ?.topic;
}
