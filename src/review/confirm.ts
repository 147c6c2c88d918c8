import { z } from 'zod';
import { groupBy } from '../group-by.js';
import type { ModelClient } from '../llm/client.js';
import { sizeOf } from '../llm/prompts.js';
import type { Job, Question } from '../llm/question.js';
import type { CodeAfter } from './code-after.js';
import { describeRule, listFiles, readMessage, renderLine, renderPath } from './request-text.js';
import { openStoredAnswers } from './stored-answers.js';
import { findSurroundings, type PlacedLine } from './surroundings.js';
import type { Doubt, Reading } from './task.js';

const BYTES_PER_DOUBT = 16_000;
const DOUBTS_PER_CALL = 40;

const verdictsSchema = z.object({
  verdicts: z.array(z.object({ finding: z.string(), message: z.string(), holds: z.boolean() })),
});
type Answer = z.infer<typeof verdictsSchema>;
type Verdict = Omit<Answer['verdicts'][number], 'finding'>;

interface Case {
  doubt: Doubt;
  code: PlacedLine[];
}

/** Findings that lie close together share their code. */
function renderCode(code: readonly PlacedLine[]): string[] {
  return [...groupBy(code, ({ path }) => [path])].map(([path, own]) => {
    const lines = [...new Map(own.map(({ index, line }) => [index, line]))].sort(([a], [b]) => a - b);
    const rows = lines.flatMap(([index, line], at) => [
      ...(index > (lines[at - 1]?.[0] ?? -1) + 1 ? ['...'] : []),
      renderLine(line),
    ]);
    return [`## ${renderPath(path)}`, ...rows].join('\n');
  });
}

function renderCases(cases: readonly Case[], changed: readonly string[]): string {
  const findings = cases.map(({ doubt: { file, line, rule, message, search } }, index) =>
    [
      `F${index + 1} ${renderPath(file)}:${line} ${message}`,
      `Rule: ${describeRule(rule)}`,
      ...(search.length > 0 ? [`Looked up: ${search.join(', ')}`] : []),
    ].join('\n'),
  );
  const code = renderCode(cases.flatMap((each) => each.code));
  return ['# Findings', ...findings, '# The code', `Changed files: ${listFiles(changed)}`, ...code].join('\n\n');
}

function poseCases(
  cases: Case[],
  changed: readonly string[],
  store: (item: Case, verdict: Verdict) => void,
): Question<Answer> {
  const verdictOn = ({ verdicts }: Answer, index: number): Verdict | undefined =>
    verdicts.find(({ finding }) => finding === `F${index + 1}`);
  return {
    material: renderCases(cases, changed),
    check: (answer) =>
      cases.flatMap((_, index) => (verdictOn(answer, index) ? [] : `verdicts: F${index + 1} has none`)),
    accept(answer) {
      for (const [index, each] of cases.entries()) {
        const { holds, message } = verdictOn(answer, index) as Verdict;
        store(each, { holds, message: readMessage(message) });
      }
    },
  };
}

/** Has the model hold its unsure findings against the code around them. Without that code, they stay unconfirmed. */
export async function planConfirmation(
  doubts: readonly Doubt[],
  changed: readonly string[],
  code: CodeAfter | undefined,
  client: ModelClient,
): Promise<{ job: Job<Case, Answer>; read(): Reading }> {
  const { instructions, room } = client.loadPrompt('confirm', {});
  const cases: Case[] = [];
  const unconfirmed: Doubt[] = [];
  for (const doubt of doubts) {
    const left = room - sizeOf(renderCases([{ doubt, code: [] }], changed));
    const around = code && (await findSurroundings(doubt, code, Math.min(BYTES_PER_DOUBT, left * 0.8)));
    if (around) cases.push({ doubt, code: around });
    else unconfirmed.push({ ...doubt, message: `Unconfirmed: ${doubt.message}` });
  }
  const verdicts = openStoredAnswers<Case, Verdict>(client, 'confirmed-findings', ({ doubt, code }) => [
    instructions,
    describeRule(doubt.rule),
    doubt.message,
    code.map(({ path, line }) => [path, line.sign, line.text]),
  ]);

  const batches: Case[][] = [];
  for (const each of cases.filter((each) => !verdicts.get(each))) {
    const last = batches.at(-1);
    if (last && last.length < DOUBTS_PER_CALL && sizeOf(renderCases([...last, each], changed)) <= room) last.push(each);
    else batches.push([each]);
  }
  return {
    job: {
      task: 'confirm',
      activity: 'Confirming findings',
      noun: 'finding',
      storesItself: true,
      instructions,
      schema: verdictsSchema,
      batches,
      describe: ({ doubt }) => `${doubt.file}:${doubt.line}`,
      pose: (batch) => poseCases(batch, changed, verdicts.set),
    },
    read: () => ({
      findings: [
        ...unconfirmed,
        ...cases.flatMap((each) => {
          const verdict = verdicts.get(each);
          return verdict?.holds ? { ...each.doubt, message: verdict.message } : [];
        }),
      ],
      open: cases.flatMap((each) => (verdicts.get(each) ? [] : each.doubt.rule)),
    }),
  };
}
