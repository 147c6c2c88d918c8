import toml from '@iarna/toml';
import { errorMessage, UserError } from '../errors.js';
import { isObject, isText, type Json } from '../text/json-shape.js';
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
  readLogins,
} from './values.js';

const MAX_CONFIG_CHARACTERS = 100_000;

function readRoot(text: string): string | undefined {
  const path = normalizePath(text);
  return leavesRoot(path) || /(?:^|\/)\.git(?:\/|$)/i.test(path) ? undefined : path;
}

/** Each reader gives undefined for a value that it cannot accept. */
type Reader<T> = (value: unknown) => T | undefined;

/** `form` completes "KEY must be ...". */
function setting<T, Default>(
  read: Reader<T>,
  form: string,
  fallback: Default,
): { read: Reader<T>; form: string; fallback: T | Default } {
  return { read, form, fallback };
}

function text<T>(read: (text: string) => T | undefined): Reader<T> {
  return (value) => (typeof value === 'string' ? read(value.trim()) : undefined);
}

function list<T>(read: (texts: string[]) => T | undefined): Reader<T> {
  return (value) => ([value].flat().every(isText) ? read([value].flat() as string[]) : undefined);
}

/** Numbers and flags are also taken in quotes. */
function number(isValid: (value: number) => boolean): Reader<number> {
  return (value) => {
    const amount = typeof value === 'string' && /^\s*\d*\.?\d+\s*$/.test(value) ? Number(value) : value;
    return typeof amount === 'number' && Number.isFinite(amount) && isValid(amount) ? amount : undefined;
  };
}

const flag: Reader<boolean> = (value) =>
  /^(?:true|false)$/i.test(String(value)) ? /t/i.test(String(value)) : undefined;
const words = text((value) => value || undefined);
const atLeast = (least: number): Reader<number> => number((value) => Number.isSafeInteger(value) && value >= least);
const globs = list((texts) =>
  texts.every((glob) => glob.trim()) ? texts.map((glob) => normalizePath(glob.replace(/^\//, ''))) : undefined,
);

// Checked by hand, since loading a schema library would take as long as all the rest of an offline `review`.
const TABLES = {
  braindump: {
    authors: setting(list(readAuthors), AUTHORS_FORM, 'all' as const),
    exclude_authors: setting(list(readLogins), 'GitHub logins such as ["lint-account"]', [] as string[]),
    since: setting(text(readDate), DATE_FORM, undefined),
    min_score: setting(
      number((value) => value >= 0 && value <= 1),
      'a number from 0 to 1',
      0.5,
    ),
    max_rules: setting(atLeast(1), 'a whole number, 1 or more', 100),
    model: setting(words, 'a model in quotes, such as "offline"', 'offline'),
    embedding_model: setting(words, 'a model in quotes, as "PROVIDER:NAME"', undefined),
    max_cost: setting(
      number((value) => value >= 0),
      'a number of US dollars, 0 or more',
      10,
    ),
    verify: setting(flag, 'true or false', true),
    context_window: setting(atLeast(2048), 'a whole number of tokens, 2048 or more', undefined),
    guidance: setting(
      text((value) => (value.length <= 4000 ? value : undefined)),
      'text in quotes, of at most 4,000 characters',
      undefined,
    ),
    repo: setting(
      text((value) => (OWNER_AND_NAME.test(value) ? value : undefined)),
      '"owner/name", without a host',
      undefined,
    ),
  },
  output: {
    root: setting(text(readRoot), 'a folder inside the repository, such as "."', '.'),
    filename: setting(text(readFilename), FILENAME_FORM, 'AGENTS.md'),
    markers: setting(flag, 'true or false', true),
    also: setting(
      list((names) => names.map((name) => name.trim().toLowerCase())),
      'a list of agents, such as ["claude"]',
      [] as string[],
    ),
    exclude: setting(globs, 'a list of folders or globs, such as ["docs", "**/res"]', [] as string[]),
  },
};

type Values<Table> = { [Key in keyof Table]: Table[Key] extends { fallback: infer T } ? T : never };
export type Config = { [Name in keyof typeof TABLES]: Values<(typeof TABLES)[Name]> };
export type OutputConfig = Config['output'];

function parseToml(source: string, name: string): Record<string, unknown> {
  // The parser would turn a bare 2024-02-30 into 1 March, so dates are read as text. Pasted lines bring no-break spaces.
  const quoted = source
    .replace(/^[^"'#\n]+/gm, (key) => key.replaceAll('\u00a0', ' '))
    .replace(/^([ \t]*(?:braindump\.)?["']?since["']?[ \t]*=[ \t]*)(\d[^#\r\n]{0,40}?)(?=[ \t]*(?:#|\r?$))/m, '$1"$2"');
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

/** The config with its defaults filled in; a missing file gives the defaults. `name` is the path for messages, and `agents` what `also` may name. */
export function readConfig(path: string, name: string, agents: readonly string[]): Config {
  const source = readText(path, name) ?? '';
  if (source.length > MAX_CONFIG_CHARACTERS) {
    throw new UserError(`${name} is longer than ${MAX_CONFIG_CHARACTERS} characters. Remove what is not a setting.`);
  }
  const document = parseToml(source.replace(/\r\n?/g, '\n'), name);
  function refuse(key: string, problem: string): never {
    const line = source.split(/\r\n?|\n/).findIndex((entry) => /^\s*\[?["']?([\w-]+)/.exec(entry)?.[1] === key) + 1;
    throw new UserError(`${name}${line ? `:${line}` : ''}: ${problem}`);
  }
  function refuseUnknown(given: Json, known: Json, where: string): void {
    const key = Object.keys(given).find((each) => !Object.hasOwn(known, each));
    if (key === undefined) return;
    const home = Object.entries(TABLES).find(([, settings]) => Object.hasOwn(settings, key))?.[0];
    refuse(
      key,
      `unknown key "${key}"${where}. ${home ? `Move it under [${home}].` : suggestKey(key, Object.keys(known))}`,
    );
  }

  refuseUnknown(document, TABLES, '');
  const tables = Object.entries(TABLES).map(([table, settings]) => {
    const given = document[table] ?? {};
    if (!isObject(given)) return refuse(table, `"${table}" must be a table. Write it as a line [${table}].`);
    refuseUnknown(given, settings, ` in [${table}]`);
    const values = Object.entries(settings).map(([key, { read, form, fallback }]) => {
      const value = given[key];
      const shown = (): string => (typeof value === 'bigint' ? String(value) : JSON.stringify(value)).slice(0, 80);
      return [
        key,
        value === undefined ? fallback : (read(value) ?? refuse(key, `${key} must be ${form}; it is ${shown()}.`)),
      ];
    });
    return [table, Object.fromEntries(values)];
  });
  const config: Config = Object.fromEntries(tables);
  const stranger = config.output.also.find((agent) => !agents.includes(agent));
  if (stranger !== undefined)
    refuse('also', `also must be a list of any of "${agents.join('", "')}"; it has "${stranger}".`);
  return config;
}
