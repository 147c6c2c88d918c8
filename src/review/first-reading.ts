import { z } from 'zod';
import { UserError } from '../errors.js';
import type { ModelClient } from '../llm/client.js';
import { pack, sizeOf } from '../llm/prompts.js';
import type { Job, Question } from '../llm/question.js';
import type { RuleInForce } from '../rulebook/rule.js';
import { clipLine } from '../text/plain-text.js';
import { addedLines } from './hunks.js';
import { describeRule, FILE_LIST_LENGTH, listFiles, readMessage, renderLine, renderPath } from './request-text.js';
import { openStoredAnswers } from './stored-answers.js';
import type { Doubt, Reading, ReviewTask } from './task.js';

/** A long hunk, such as a new file, is cut into pieces, so that an edit costs one piece again and not all. */
const PIECE_BYTES = 9000;
const SMALLEST_PIECE_BYTES = 500;
const HUNKS_PER_CALL = 150;
const MOST_SEARCHES = 3;
/** The chance, in percent, that a finding needs to be shown, and that a doubt needs to be looked into. */
const LEAST_CHANCE = { finding: 50, doubt: 20 };
/** From here on, a second call would hardly change the finding. */
const SURE = 75;

const findingsSchema = z.object({
  findings: z.array(
    z.object({
      hunk: z.string(),
      line: z.number(),
      rule: z.string(),
      message: z.string(),
      chance: z.number().default(100),
      search: z.array(z.string()).default([]),
    }),
  ),
});
type Answer = z.infer<typeof findingsSchema>;

/** A finding by its place in a task, so that it still holds when the hunk moves in its file. */
interface PlacedFinding {
  lineIndex: number;
  ruleIndex: number;
  message: string;
  /** That it holds, in percent, as the model reckons. */
  chance: number;
  search: string[];
}

const isDoubt = ({ chance, search }: Pick<PlacedFinding, 'chance' | 'search'>): boolean =>
  search.length > 0 && chance < SURE;

function renderHunks(tasks: readonly ReviewTask[], rules: readonly RuleInForce[], unseen: readonly string[]): string {
  const ruleLines = rules.map((rule, index) => {
    const isLimited = tasks.some((task) => !task.rules.includes(rule));
    return `R${index + 1} ${isLimited ? `(only for ${clipLine(rule.scope ?? rule.location, 200)}) ` : ''}${describeRule(rule)}`;
  });
  const hunks = tasks.map(({ hunk }, index) =>
    [`## H${index + 1} ${renderPath(hunk.path)}`, ...hunk.lines.map(renderLine)].join('\n'),
  );
  const others = `Other changed files, not shown or not whole: ${listFiles(unseen) || 'none'}`;
  return ['# Rules', ruleLines.join('\n'), '# The change', others, ...hunks].join('\n\n');
}

function poseHunks(
  tasks: ReviewTask[],
  unseen: readonly string[],
  store: (task: ReviewTask, findings: PlacedFinding[]) => void,
): Question<Answer> {
  const rules = [...new Set(tasks.flatMap((task) => task.rules))];
  const numberIn = (id: string, letter: string): number => (id.startsWith(letter) ? Number(id.slice(1)) - 1 : -1);
  function locate(finding: Answer['findings'][number]): PlacedFinding & { task?: ReviewTask } {
    const task = tasks[numberIn(finding.hunk, 'H')];
    const names = finding.search.map((name) => clipLine(name, 200)).filter(Boolean);
    return {
      task,
      lineIndex: task?.hunk.lines.findIndex(({ sign, number }) => sign === '+' && number === finding.line) ?? -1,
      ruleIndex: task?.rules.indexOf(rules[numberIn(finding.rule, 'R')] as RuleInForce) ?? -1,
      message: readMessage(finding.message),
      chance: finding.chance,
      search: names.slice(0, MOST_SEARCHES),
    };
  }
  return {
    material: renderHunks(tasks, rules, unseen),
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

const sizeOfRule = (rule: RuleInForce): number => sizeOf(describeRule(rule)) + 30;
const sizeOfPiece = ({ hunk }: ReviewTask): number =>
  hunk.lines.reduce((sum, line) => sum + sizeOf(renderLine(line)), sizeOf(hunk.path) + 10);

function cutIntoPieces(task: ReviewTask, room: number): ReviewTask[] {
  return pack(task.hunk.lines, (line) => sizeOf(renderLine(line)), Math.min(PIECE_BYTES, room), Infinity)
    .map((lines) => ({ ...task, hunk: { ...task.hunk, lines } }))
    .filter(({ hunk }) => addedLines(hunk).length > 0);
}

/** Rules get half of a request at most. If there are more, the change is read once for each share of them. */
function shareOutRules(tasks: readonly ReviewTask[], fullRoom: number): { pieces: ReviewTask[]; room: number }[] {
  const rules = [...new Set(tasks.flatMap((task) => task.rules))];
  return pack(rules, sizeOfRule, fullRoom / 2, Infinity).map((share) => {
    const room = share.reduce((left, rule) => left - sizeOfRule(rule), fullRoom);
    if (room < SMALLEST_PIECE_BYTES)
      throw new UserError('The rules leave no room for the change in a request. Raise context_window.');
    const own = tasks.map((task) => ({ ...task, rules: task.rules.filter((rule) => share.includes(rule)) }));
    return { pieces: own.flatMap((task) => (task.rules.length > 0 ? cutIntoPieces(task, room) : [])), room };
  });
}

/** Has the model read the hunks, less those that it has seen with the same rules. */
export function planFirstReading(
  tasks: readonly ReviewTask[],
  changed: readonly string[],
  client: ModelClient,
): { job: Job<ReviewTask, Answer>; read(): Reading & { doubts: Doubt[] } } {
  const { instructions, room } = client.loadPrompt('review', {});
  const shares = shareOutRules(tasks, room - FILE_LIST_LENGTH);
  const pieces = shares.flatMap((share) => share.pieces);
  const answers = openStoredAnswers<ReviewTask, PlacedFinding[]>(client, 'reviewed-hunks', ({ hunk, rules }) => [
    instructions,
    hunk.path,
    hunk.lines.map(({ sign, text }) => sign + text),
    rules.map(describeRule),
  ]);
  const sent = new Set(tasks.map(({ hunk }) => hunk.path));
  const isOpen = (piece: ReviewTask): boolean => !answers.get(piece);
  /** What a rule asks for may be done in a part of the change that this call does not hold. */
  function unseenIn(batch: readonly ReviewTask[]): string[] {
    const shown = new Set(batch.flatMap(({ hunk }) => hunk.lines));
    const cut = tasks.flatMap(({ hunk }) => (addedLines(hunk).every((line) => shown.has(line)) ? [] : hunk.path));
    const unsent = changed.filter((path) => !sent.has(path));
    return [...new Set([...cut, ...unsent])];
  }
  return {
    job: {
      task: 'review',
      activity: 'Reviewing hunks',
      noun: 'hunk',
      storesItself: true,
      instructions,
      schema: findingsSchema,
      batches: shares.flatMap((share) => pack(share.pieces.filter(isOpen), sizeOfPiece, share.room, HUNKS_PER_CALL)),
      describe: ({ hunk }) => `${hunk.path}:${hunk.lines[0]?.number}`,
      pose: (batch) => poseHunks(batch, unseenIn(batch), answers.set),
    },
    read() {
      const found = pieces.flatMap((piece) =>
        (answers.get(piece) ?? []).flatMap(({ lineIndex, ruleIndex, ...rest }) => {
          const [rule, line] = [piece.rules[ruleIndex], piece.hunk.lines[lineIndex]];
          return rule && line ? { rule, file: piece.hunk.path, line: line.number, ...rest } : [];
        }),
      );
      return {
        findings: found.filter((each) => !isDoubt(each) && each.chance >= LEAST_CHANCE.finding),
        doubts: found.filter((each) => isDoubt(each) && each.chance >= LEAST_CHANCE.doubt),
        open: pieces.filter(isOpen).flatMap(({ rules }) => rules),
      };
    },
  };
}
