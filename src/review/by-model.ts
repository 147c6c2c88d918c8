import { join } from 'node:path';
import { estimateTokenCount } from 'tokenx';
import { mayHoldSecrets } from '../checkout/file-kinds.js';
import { UserError } from '../errors.js';
import type { ModelClient } from '../llm/client.js';
import { priceCalls } from '../llm/prices.js';
import { pack, sizeOf } from '../llm/prompts.js';
import { addUsage, NO_USAGE, type Usage } from '../llm/usage.js';
import { digest } from '../text/digest.js';
import { count } from '../text/plain-text.js';
import type { Redact } from '../text/secrets.js';
import { readCacheLines } from '../workspace/read.js';
import { appendCacheLines } from '../workspace/write.js';
import { addedLines } from './hunks.js';
import {
  describeRule,
  findingsSchema,
  OTHER_FILES_LENGTH,
  type PlacedFinding,
  poseHunks,
  renderLine,
} from './question.js';
import { languageOf } from './syntax.js';
import type { Checked, ReviewTask } from './task.js';

/** A long hunk, such as a new file, is cut into pieces, so that an edit costs one piece again and not all. */
const PIECE_BYTES = 9000;
const SMALLEST_PIECE_BYTES = 500;
const HUNKS_PER_CALL = 150;
const OUTPUT_TOKENS_PER_CALL = 1500;

interface ReviewPlan {
  instructions: string;
  pieces: ReviewTask[];
  /** The pieces that have no answer yet. */
  batches: ReviewTask[][];
  answerTo(piece: ReviewTask): PlacedFinding[] | undefined;
  store(piece: ReviewTask, findings: PlacedFinding[]): void;
}

/** Masks secrets, keeping each line in its place. Undefined for a file that must not be sent at all. */
async function makeSafe(task: ReviewTask, redact: Redact): Promise<ReviewTask | undefined> {
  const { path, lines } = task.hunk;
  if (mayHoldSecrets(path)) return undefined;
  const text = lines.map((line) => line.text).join('\n');
  const masked = await redact(text);
  if (masked === text) return task;
  if (task.isUntracked && !languageOf(path)) return undefined;
  let texts = masked.split('\n');
  // A private key spans lines, which its one mask would join.
  if (texts.length !== lines.length)
    texts = await Promise.all(lines.map((line) => redact(line.text.replace(/[\w+/=]{16,}/g, '[redacted]'))));
  return { ...task, hunk: { path, lines: lines.map((line, index) => ({ ...line, text: texts[index] ?? '' })) } };
}

function cutIntoPieces(task: ReviewTask, room: number): ReviewTask[] {
  return pack(task.hunk.lines, (line) => sizeOf(renderLine(line)), Math.min(PIECE_BYTES, room), Infinity)
    .map((lines) => ({ ...task, hunk: { ...task.hunk, lines } }))
    .filter(({ hunk }) => addedLines(hunk).length > 0);
}

/** The requests for a change, less the hunks that this model has seen with the same rules. */
async function planReview(tasks: readonly ReviewTask[], client: ModelClient): Promise<ReviewPlan> {
  const { instructions, room: fullRoom } = client.loadPrompt('review', {});
  const rules = [...new Set(tasks.flatMap((task) => task.rules))];
  const room = fullRoom - rules.reduce((sum, rule) => sum + sizeOf(describeRule(rule)) + 30, OTHER_FILES_LENGTH);
  if (room < SMALLEST_PIECE_BYTES) {
    throw new UserError(
      `The ${count(rules.length, 'rule')} for this change leave no room for it in a request. Raise context_window, or review fewer files.`,
    );
  }
  const safe = await Promise.all(tasks.map((task) => makeSafe(task, client.redact)));
  const withheld = new Set(tasks.flatMap((task, index) => (safe[index] ? [] : task.hunk.path)));
  for (const path of withheld)
    client.progress.warn(`${path} looks as if it holds secrets, so it was not sent or checked.`);
  const pieces = safe.flatMap((task) => (task && !withheld.has(task.hunk.path) ? cutIntoPieces(task, room) : []));

  const file = join(client.answersDir, 'reviewed-hunks.jsonl');
  const answers = new Map(
    readCacheLines<{ key: string; findings: PlacedFinding[] }>(file).map(({ key, findings }) => [key, findings]),
  );
  const keyOf = ({ hunk, rules }: ReviewTask): string =>
    digest(
      client.model,
      instructions,
      hunk.path,
      hunk.lines.map(({ sign, text }) => sign + text),
      rules.map(describeRule),
    );
  const size = ({ hunk }: ReviewTask): number =>
    hunk.lines.reduce((sum, line) => sum + sizeOf(renderLine(line)), sizeOf(hunk.path) + 10);
  return {
    instructions,
    pieces,
    batches: pack(
      pieces.filter((piece) => !answers.has(keyOf(piece))),
      size,
      room,
      HUNKS_PER_CALL,
    ),
    answerTo: (piece: ReviewTask) => answers.get(keyOf(piece)),
    store(piece: ReviewTask, findings: PlacedFinding[]): void {
      answers.set(keyOf(piece), findings);
      appendCacheLines(file, [{ key: keyOf(piece), findings }]);
    },
  };
}

export async function estimateReview(tasks: readonly ReviewTask[], client: ModelClient): Promise<Usage> {
  const { instructions, pieces, batches } = await planReview(tasks, client);
  const inputs = batches.map((batch) => estimateTokenCount(instructions + poseHunks(batch, pieces, () => {}).material));
  return inputs.map((input) => priceCalls(1, input, OUTPUT_TOKENS_PER_CALL, client.price)).reduce(addUsage, NO_USAGE);
}

export async function reviewByModel(tasks: readonly ReviewTask[], client: ModelClient): Promise<Checked> {
  const { instructions, pieces, batches, answerTo, store } = await planReview(tasks, client);
  const shortfall = await client.ask({
    task: 'review',
    activity: 'Reviewing hunks',
    noun: 'hunk',
    storesItself: true,
    instructions,
    schema: findingsSchema,
    batches,
    describe: ({ hunk }) => `${hunk.path}:${hunk.lines[0]?.number}`,
    pose: (batch) => poseHunks(batch, pieces, store),
  });
  const findings = pieces.flatMap((piece) =>
    (answerTo(piece) ?? []).flatMap(({ lineIndex, ruleIndex, message }) => {
      const [rule, line] = [piece.rules[ruleIndex], piece.hunk.lines[lineIndex]];
      return rule && line ? { rule, file: piece.hunk.path, line: line.number, message } : [];
    }),
  );
  const open = new Set(pieces.flatMap((piece) => (answerTo(piece) ? [] : piece.rules)));
  return {
    ...shortfall,
    findings,
    checked: new Set(pieces.flatMap(({ rules }) => rules).filter((rule) => !open.has(rule))),
  };
}
