import { z } from 'zod';
import { isProse } from '../../../checkout/file-kinds.js';
import type { Question } from '../../../llm/question.js';
import { type Fault, isFactual } from '../../../rulebook/ruling.js';
import { withReason } from '../../../rulebook/wording.js';
import { clipLine } from '../../../text/plain-text.js';
import type { Subject } from '../../engine.js';
import { groundWords, USUAL_LENGTH } from '../grounding.js';
import { type Background, type Entry, type Material, renderMaterial } from './material.js';

const MOST_SEARCHES = 3;
const FAULTS = {
  stale: 'outdated',
  wrong: 'wrong',
  enforced: 'enforced',
  obvious: 'obvious',
  narrow: 'narrow',
} as const;
const PLAIN_REASONS: Partial<Record<Fault, string>> = {
  obvious: 'obvious: a capable engineer or agent does this unasked',
  narrow: 'narrow: it will hardly come up again',
};

const words = z.string().nullable().default(null);
export const verdictsSchema = z.object({
  rules: z.array(
    z.object({
      members: z.array(z.string()),
      verdict: z.enum(['keep', 'stale', 'wrong', 'enforced', 'obvious', 'narrow']),
      rule: words,
      topic: words,
      fact: words,
      why: words,
      searches: z.array(z.object({ pattern: z.string(), files: words })).default([]),
    }),
  ),
});
type Answer = z.infer<typeof verdictsSchema>;
type Item = Answer['rules'][number];

/** What the model made of some subjects. */
export interface Decision {
  /** The entries that it settles. */
  judged: Subject[];
  /** Those entries as one, in its new words. */
  subject: Subject;
  /** A rule from outside the request that says the same. */
  into?: Subject;
  fault?: Fault;
  searches: Item['searches'];
}

/** A heading that can hold no markup. */
export function toTopic(text: string | null): string | undefined {
  return (
    clipLine(text?.replace(/[^\p{L}\p{N} ,'+/-]+/gu, ' ').replace(/^[^\p{L}\p{N}]+/u, '') ?? '', 200)
      .slice(0, 40)
      .trim() || undefined
  );
}

export function mergeSubjects([first, ...others]: [Subject, ...Subject[]]): Subject {
  const all = [first, ...others];
  return {
    ...first,
    evidence: all.flatMap(({ evidence }) => evidence),
    members: [...new Set(all.flatMap(({ members }) => members))],
    rules: [...new Set(all.flatMap(({ rules }) => rules))],
  };
}

function explain({ verdict, fact, why }: Item, { citations, text }: Material): string | undefined {
  const cited = citations.get(fact ?? '');
  const reason = why && groundWords({ rule: why, why: null }, { identifiers: text, links: '' })?.replace(/\.$/, '');
  if (verdict === 'keep' || !cited) return undefined;
  const isStatement = /^[NWP]\d+\.\d+$/.test(fact ?? '');
  const link = isStatement ? ':' : verdict === 'enforced' ? ' by' : ', going by';
  return `${verdict}${link} ${cited}${reason ? ` (${reason})` : ''}`;
}

function decide(item: Item, material: Material, isJudged: (subject: Subject) => boolean): Decision[] {
  const members = item.members.flatMap((id) => material.subjects.get(id) ?? []);
  const judged = members.filter(isJudged);
  const fault = item.verdict === 'keep' ? undefined : FAULTS[item.verdict];
  const finding = (fault && PLAIN_REASONS[fault]) ?? explain(item, material);
  const sources = { identifiers: material.text, links: members.map(({ text }) => text).join('\n') };
  const text = (item.rule && groundWords({ rule: item.rule, why: null }, sources)) || undefined;
  const backing =
    item.fact?.includes(':') && material.citations.has(item.fact) && isProse(item.fact.replace(/:\d+$/, ''))
      ? item.fact
      : undefined;
  const searches = item.searches.slice(0, MOST_SEARCHES);

  // What people have merged is never merged away, and changes only for a fault of fact.
  const fixed = judged
    .filter(({ kind }) => kind !== 'open')
    .map((subject): Decision => {
      // A rule that an earlier round mended keeps the reason for that.
      const mendedFor = subject.members.includes(subject.text) ? undefined : subject.finding;
      if (!isFactual(fault))
        return { judged: [subject], subject: { ...subject, backing, finding: mendedFor }, searches };
      const isMended =
        subject.kind === 'written' && text !== undefined && text !== subject.text && members.length === 1;
      return {
        judged: [subject],
        subject: { ...subject, finding, text: isMended ? text : subject.text },
        fault: isMended ? undefined : fault,
        searches: [],
      };
    });
  const open = judged.filter(({ kind }) => kind === 'open');
  const [first] = open;
  if (!first) return fixed;
  // New words beside `stale` or `wrong` mend the rule.
  if (fault && !(text && (fault === 'outdated' || fault === 'wrong'))) {
    return [
      ...fixed,
      ...open.map((subject) => ({ judged: [subject], subject: { ...subject, finding }, fault, searches: [] })),
    ];
  }
  const merged = mergeSubjects(open as [Subject]);
  const subject = { ...merged, text: text ?? first.text, topic: toTopic(item.topic) ?? first.topic, backing };
  return [...fixed, { judged: open, subject, into: members.find((member) => !open.includes(member)), searches }];
}

function findProblems({ rules }: Answer, { subjects, citations }: Material): string[] {
  const answered = rules.flatMap(({ members }) => members);
  const times = (id: string): number => answered.filter((member) => member === id).length;
  const miscounted = [...subjects.keys()].filter((id) => !id.startsWith('R') && times(id) !== 1);
  const leftOut = new Set(rules.flatMap(({ verdict, rule, members }) => (verdict === 'keep' || rule ? [] : members)));
  return [
    ...(miscounted.length > 0
      ? [`rules: each of these must be a member of exactly one item: ${miscounted.join(', ')}`]
      : []),
    ...rules.flatMap(({ members, verdict, rule, fact }, index) => {
      const needsFact = verdict !== 'keep' && isFactual(FAULTS[verdict]);
      return [
        ...members
          .filter((id) => !subjects.has(id))
          .map((id) => `members: ${JSON.stringify(id)} is not an id in the request`),
        needsFact &&
          !citations.has(fact ?? '') &&
          `fact: ${verdict} needs a path:line or an id from the request, not ${JSON.stringify(fact)}`,
        needsFact && leftOut.has(fact ?? '') && `fact: ${fact} is left out itself`,
        rule &&
          withReason(rule).length > USUAL_LENGTH &&
          `rule: has ${withReason(rule).length} characters; write at most ${USUAL_LENGTH}`,
      ].flatMap((problem) => (problem ? `rules[${index}].${problem}` : []));
    }),
  ];
}

/** Asks for a verdict on each entry. */
export function poseEntries(
  entries: Entry[],
  background: Background,
  room: number,
  store: (decisions: Decision[]) => void,
): Question<Answer> {
  const material = renderMaterial(entries, background, room);
  const judged = new Set(entries.map(({ subject }) => subject));
  return {
    material: material.text,
    check: (answer) => findProblems(answer, material),
    accept: ({ rules }) => store(rules.flatMap((item) => decide(item, material, (subject) => judged.has(subject)))),
  };
}
