import { estimateTokenCount } from 'tokenx';
import type { ModelClient } from '../llm/client.js';
import { priceCalls } from '../llm/prices.js';
import type { Job } from '../llm/question.js';
import { addUsage, NO_USAGE, type Usage } from '../llm/usage.js';
import { type CodeAfter, openCodeAfter } from './code-after.js';
import { planConfirmation } from './confirm.js';
import { planFirstReading } from './first-reading.js';
import { maskTasks } from './masking.js';
import type { Checked, ReviewTask } from './task.js';

const OUTPUT_TOKENS_PER_CALL = 1500;

export interface ModelReview {
  tasks: readonly ReviewTask[];
  /** With the files that are not checked: a rule may ask for one of them to change too. */
  changed: readonly string[];
  client: ModelClient;
  /** The checkout, if the model may see its code beyond the hunks. */
  root?: string;
}

async function prepare({ tasks, client, root }: ModelReview): Promise<{ masked: ReviewTask[]; code?: CodeAfter }> {
  const { masked, withheld } = await maskTasks(tasks, client.redact);
  for (const path of withheld)
    client.progress.warn(`${path} looks as if it holds secrets, so it was not sent or checked.`);
  const sent = tasks.filter(({ hunk }) => !withheld.has(hunk.path));
  return { masked, code: root ? openCodeAfter(root, sent, client.redact) : undefined };
}

function estimateJob<Item, Answer>({ batches, instructions, pose }: Job<Item, Answer>, client: ModelClient): Usage[] {
  return batches.map((batch) =>
    priceCalls(1, estimateTokenCount(instructions + pose(batch).material), OUTPUT_TOKENS_PER_CALL, client.price),
  );
}

/** It cannot count the call that hunks not yet read may need to confirm their findings. */
export async function estimateReview(review: ModelReview): Promise<Usage> {
  const { client, changed } = review;
  const { masked, code } = await prepare(review);
  const first = planFirstReading(masked, changed, client);
  const second = await planConfirmation(first.read().doubts, changed, code, client);
  return [...estimateJob(first.job, client), ...estimateJob(second.job, client)].reduce(addUsage, NO_USAGE);
}

export async function reviewByModel(review: ModelReview): Promise<Checked> {
  const { client, changed } = review;
  const { masked, code } = await prepare(review);
  const first = planFirstReading(masked, changed, client);
  const shortfalls = [await client.ask(first.job)];
  const { doubts, ...reading } = first.read();
  const second = await planConfirmation(doubts, changed, code, client);
  // Later answers would change the batches, under the hands of an agent that is answering them.
  if (shortfalls[0]?.requests.length === 0) shortfalls.push(await client.ask(second.job));
  const readings = [reading, second.read()];
  const open = new Set(readings.flatMap((each) => each.open));
  return {
    findings: readings.flatMap(({ findings }) => findings),
    checked: new Set(masked.flatMap(({ rules }) => rules).filter((rule) => !open.has(rule))),
    failures: [...new Set(shortfalls.flatMap(({ failures }) => failures))],
    requests: shortfalls.flatMap(({ requests }) => requests),
  };
}
