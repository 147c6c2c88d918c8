import { z } from 'zod';
import { errorMessage } from '../errors.js';
import { stripInvisible } from '../text/plain-text.js';

const PROBLEMS_SHOWN = 8;

/** Work that could not be finished. What was finished is kept. */
export interface Shortfall {
  /** One message a cause, with its remedy. */
  failures: string[];
  /** Paths of request files that wait for an answer. */
  requests: string[];
}

/** The request about one batch. */
export interface Question<Answer> {
  material: string;
  /** What is wrong with a well-formed answer, each as `field: problem`. */
  check(answer: Answer): string[];
  /** Takes an answer that passed the check, as soon as it arrives. */
  accept(answer: Answer): void;
}

/** Batches that can be asked about side by side. */
export interface Job<Item, Answer> {
  /** Names the kind of question in request files, the cache and traces. */
  task: string;
  /** For progress and failures, such as "Reading threads" and "thread". */
  activity: string;
  noun: string;
  /** Set when `accept` stores what an answer says, item by item, so that the answer itself need not be kept. */
  storesItself?: boolean;
  instructions: string;
  schema: z.ZodType<Answer>;
  batches: Item[][];
  /** Also called with part of a batch, when the whole got no usable answer. */
  pose(items: Item[]): Question<Answer>;
  /** How a failure names the item. */
  describe(item: Item): string;
}

export type Ask = <Item, Answer>(job: Job<Item, Answer>) => Promise<Shortfall>;

/** The schema in the subset that every provider's strict mode takes. */
export function toStrictSchema(schema: z.ZodType): Record<string, unknown> {
  const { $schema: _, ...strict } = z.toJSONSchema(schema, { override: ({ jsonSchema }) => delete jsonSchema.default });
  return strict;
}

/** Reads an answer, also out of a code fence, and checks it against its request. */
export function readAnswer<Answer>(
  text: string,
  schema: z.ZodType<Answer>,
  question: Question<Answer>,
): { answer: Answer; problem?: undefined } | { problem: string } {
  let value: unknown;
  try {
    const fenced = /^```(?:json)?\r?\n(.*)```$/s.exec(text.trim());
    value = JSON.parse(fenced?.[1] ?? text);
  } catch (error) {
    return summarise([`not valid JSON (${errorMessage(error)})`]);
  }
  const parsed = schema.safeParse(value);
  if (!parsed.success) {
    return summarise(
      parsed.error.issues.map(({ path, message }) => `${z.core.toDotPath(path) || 'top level'}: ${message}`),
    );
  }
  const problems = question.check(parsed.data);
  return problems.length > 0 ? summarise(problems) : { answer: parsed.data };
}

function summarise(problems: string[]): { problem: string } {
  const shown = problems.slice(0, PROBLEMS_SHOWN).map((problem) => problem.slice(0, 300));
  if (problems.length > shown.length) shown.push(`and ${problems.length - shown.length} more`);
  return { problem: stripInvisible(shown.join('; ')).replace(/\s+/g, ' ') };
}
