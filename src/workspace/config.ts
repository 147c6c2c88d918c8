import toml from '@iarna/toml';
import { z } from 'zod';
import { errorMessage, UserError } from '../errors.js';
import { suggestKey } from '../text/suggest.js';
import { leavesRoot, normalizePath } from './paths.js';
import { readText } from './read.js';
import {
  AUTHORS_FORM,
  DATE_FORM,
  FILENAME_FORM,
  OWNER_AND_NAME,
  readAuthors,
  readDate,
  readFilename,
} from './values.js';

const MAX_CONFIG_CHARACTERS = 100_000;

function readRoot(text: string): string | undefined {
  const path = normalizePath(text);
  return leavesRoot(path) || /(?:^|\/)\.git(?:\/|$)/i.test(path) ? undefined : path;
}

function readWith<In, Out>(input: z.ZodType<In>, read: (value: In) => Out | undefined): z.ZodType<Out> {
  return input.transform((value, context) => {
    const result = read(value);
    if (result === undefined) context.addIssue('unreadable');
    return result as Out;
  });
}

const oneOrMany = z.union([z.string(), z.array(z.string())]);
const lowerCaseList = oneOrMany.transform((names) => [names].flat().map((name) => name.trim().toLowerCase()));

// Each description completes "KEY must be ...".
const TABLES = {
  braindump: z.strictObject({
    authors: readWith(oneOrMany, readAuthors).default('all').describe(AUTHORS_FORM),
    since: readWith(z.string(), readDate).optional().describe(DATE_FORM),
    min_score: z.number().min(0).max(1).default(0.5).describe('a number from 0 to 1, without quotes'),
    max_rules: z.int().min(1).default(100).describe('a whole number, 1 or more, without quotes'),
    model: z.string().trim().min(1).default('offline').describe('a model in quotes, such as "offline"'),
    embedding_model: z.string().trim().min(1).optional().describe('a model in quotes, as "PROVIDER:NAME"'),
    max_cost: z.number().min(0).default(10).describe('a number of US dollars, 0 or more, without quotes'),
    verify: z.boolean().default(true).describe('true or false, without quotes'),
    context_window: z.int().min(2048).optional().describe('a whole number of tokens, 2048 or more'),
    guidance: z.string().max(4000).optional().describe('text in quotes, of at most 4,000 characters'),
    repo: z.string().trim().regex(OWNER_AND_NAME).optional().describe('"owner/name", without a host'),
  }),
  output: z.strictObject({
    root: readWith(z.string(), readRoot).default('.').describe('a folder inside the repository, such as "."'),
    filename: readWith(z.string(), readFilename).default('AGENTS.md').describe(FILENAME_FORM),
    markers: z.boolean().default(true).describe('true or false, without quotes'),
    also: lowerCaseList.default([]).describe('a list of agents, such as ["claude"]'),
  }),
};

const configSchema = z.strictObject({ braindump: TABLES.braindump.prefault({}), output: TABLES.output.prefault({}) });

export type Config = z.infer<typeof configSchema>;
export type OutputConfig = Config['output'];

function parseToml(text: string, name: string): Record<string, unknown> {
  // The parser would turn a bare 2024-02-30 into 1 March, so dates are read as text.
  const quoted = text.replace(
    /^([ \t]*(?:braindump\.)?["']?since["']?[ \t]*=[ \t]*)(\d[^#\r\n]{0,40}?)(?=[ \t]*(?:#|\r?$))/m,
    '$1"$2"',
  );
  try {
    return toml.parse(quoted);
  } catch (error) {
    const { line } = error as { line?: number };
    const cause = errorMessage(error).split(/ at row |\n/)[0];
    const place = line === undefined ? name : `${name}:${line + 1}`;
    throw new UserError(
      `${place}: not valid TOML (${cause}). Write each setting once as key = value, with text in straight quotes.`,
    );
  }
}

function explain(issue: z.core.$ZodIssue, document: Record<string, unknown>): { key: string; problem: string } {
  const [table = '', key = ''] = issue.path.map(String);
  const keysOf = (name: string): Record<string, z.ZodType> => TABLES[name as keyof typeof TABLES].shape;
  if (issue.code === 'unrecognized_keys') {
    const [unknown = ''] = issue.keys;
    const home = Object.keys(TABLES).find((name) => Object.hasOwn(keysOf(name), unknown));
    const known = table ? Object.keys(keysOf(table)) : Object.keys(TABLES);
    const remedy = home ? `Move it under [${home}].` : suggestKey(unknown, known);
    return { key: unknown, problem: `unknown key "${unknown}"${table && ` in [${table}]`}. ${remedy}` };
  }
  if (!key) return { key: table, problem: `"${table}" must be a table. Write it as a line [${table}].` };
  const value = (document[table] as Record<string, unknown>)[key];
  const shown = typeof value === 'object' || typeof value === 'string' ? JSON.stringify(value) : String(value);
  return { key, problem: `${key} must be ${keysOf(table)[key]?.description}; it is ${shown.slice(0, 80)}.` };
}

/** The config with its defaults filled in; a missing file gives the defaults. `name` is the path for messages, and `agents` what `also` may name. */
export function readConfig(path: string, name: string, agents: readonly string[]): Config {
  const text = readText(path, name) ?? '';
  if (text.length > MAX_CONFIG_CHARACTERS) {
    throw new UserError(`${name} is longer than ${MAX_CONFIG_CHARACTERS} characters. Remove what is not a setting.`);
  }
  const document = parseToml(text.replace(/\r\n?/g, '\n'), name);
  const result = configSchema.safeParse(document);
  const stranger = result.data?.output.also.find((agent) => !agents.includes(agent));
  if (result.success && stranger === undefined) return result.data;

  const { key, problem } = result.error
    ? explain(result.error.issues[0] as z.core.$ZodIssue, document)
    : { key: 'also', problem: `also must be a list of any of "${agents.join('", "')}"; it has "${stranger}".` };
  const line = text.split(/\r\n?|\n/).findIndex((entry) => /^\s*\[?["']?([\w-]+)/.exec(entry)?.[1] === key) + 1;
  throw new UserError(`${name}${line ? `:${line}` : ''}: ${problem}`);
}
