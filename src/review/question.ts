import { z } from 'zod';
import type { Question } from '../llm/question.js';
import { inertMarkdown } from '../rulebook/markdown.js';
import type { RuleInForce } from '../rulebook/rule.js';
import { clip, clipLine, stripInvisible } from '../text/plain-text.js';
import type { DiffLine } from './hunks.js';
import type { ReviewTask } from './task.js';

const LONGEST_LINE = 300;
const LONGEST_MESSAGE = 240;
export const OTHER_FILES_LENGTH = 800;

export const findingsSchema = z.object({
  findings: z.array(z.object({ hunk: z.string(), line: z.number(), rule: z.string(), message: z.string() })),
});
type Answer = z.infer<typeof findingsSchema>;

/** A finding by its place in a task, so that it still holds when the hunk moves in its file. */
export interface PlacedFinding {
  lineIndex: number;
  ruleIndex: number;
  message: string;
}

export function describeRule({ text, notes }: RuleInForce): string {
  return clipLine(notes ? `${text} Notes: ${notes}` : text, 800);
}

/** Every line is behind a prefix, so none can pose as a part of the request. */
export function renderLine({ sign, text, number }: DiffLine): string {
  const code = clip(stripInvisible(text).replaceAll('\n', ' '), LONGEST_LINE);
  return sign === '+' ? `${number}+${code}` : `${sign}${code}`;
}

export function poseHunks(
  tasks: ReviewTask[],
  all: readonly ReviewTask[],
  store: (task: ReviewTask, findings: PlacedFinding[]) => void,
): Question<Answer> {
  const rules = [...new Set(tasks.flatMap((task) => task.rules))];
  const ruleLines = rules.map((rule, index) => {
    const isLimited = tasks.some((task) => !task.rules.includes(rule));
    return `R${index + 1} ${isLimited ? `(only for ${clipLine(rule.scope ?? rule.location, 200)}) ` : ''}${describeRule(rule)}`;
  });
  const hunks = tasks.map(({ hunk }, index) =>
    [`## H${index + 1} ${clipLine(hunk.path, 300)}`, ...hunk.lines.map(renderLine)].join('\n'),
  );

  // A change that takes several calls may do elsewhere what a rule asks for.
  const unseen = [...new Set(all.filter((task) => !tasks.includes(task)).map(({ hunk }) => hunk.path))];
  const others =
    unseen.length > 0
      ? `Other changed files, not shown or not whole: ${clipLine(unseen.join(', '), OTHER_FILES_LENGTH)}`
      : [];

  const numberIn = (id: string, letter: string): number => (id.startsWith(letter) ? Number(id.slice(1)) - 1 : -1);
  function locate({ hunk, line, rule, message }: Answer['findings'][number]): PlacedFinding & { task?: ReviewTask } {
    const task = tasks[numberIn(hunk, 'H')];
    return {
      task,
      lineIndex: task?.hunk.lines.findIndex(({ sign, number }) => sign === '+' && number === line) ?? -1,
      ruleIndex: task?.rules.indexOf(rules[numberIn(rule, 'R')] as RuleInForce) ?? -1,
      message: inertMarkdown(clipLine(message, LONGEST_MESSAGE)),
    };
  }
  return {
    material: ['# Rules', ruleLines.join('\n'), '# The change', others, ...hunks].flat().join('\n\n'),
    check: ({ findings }) =>
      findings.flatMap((finding, index) => {
        const { task, lineIndex, ruleIndex } = locate(finding);
        if (!task) return `findings[${index}].hunk: ${JSON.stringify(finding.hunk)} is not an id in the request`;
        if (lineIndex < 0) return `findings[${index}].line: ${finding.line} is not an added line of ${finding.hunk}`;
        return ruleIndex < 0
          ? `findings[${index}].rule: ${JSON.stringify(finding.rule)} is not a rule for ${finding.hunk}`
          : [];
      }),
    accept({ findings }) {
      const located = findings.map(locate);
      for (const task of tasks)
        store(
          task,
          located.flatMap(({ task: own, ...finding }) => (own === task ? finding : [])),
        );
    },
  };
}
