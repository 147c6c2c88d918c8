/** Values that flags and the config file share. Each reader gives undefined for text it cannot accept. */

export const DATE_FORM = 'a real date as YYYY-MM-DD, such as 2025-01-31';

/** A day, or a time in UTC. */
export function readDate(text: string): string | undefined {
  const match = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/.exec(text.trim());
  const [, day = '', time, zone = 'Z'] = match ?? [];
  // JavaScript reads 30 February as a day in March.
  if (!new Date(`${day}T00:00:00Z`).toJSON()?.startsWith(day) || !day) return undefined;
  return time ? new Date(`${day}T${time}${zone}`).toJSON()?.replace(/\.\d+Z$/, 'Z') : day;
}

export type Authors = 'all' | string[];

export const AUTHORS_FORM = '"all", or GitHub logins such as ["ada", "grace"]';

export function readAuthors(value: string | string[]): Authors | undefined {
  const logins = readLogins(value);
  if (String(logins) === 'all') return 'all';
  return logins?.length ? logins : undefined;
}

/** In lower case and sorted. */
export function readLogins(value: string | string[]): string[] | undefined {
  const words = [value].flat().flatMap((entry) => entry.split(/[\s,]+/).filter(Boolean));
  const logins = words.map((word) => word.replace(/^@/, '').toLowerCase());
  const valid = logins.every((login) => /^\w[\w.-]*(?:\[bot\])?$/.test(login));
  return valid ? [...new Set(logins)].sort() : undefined;
}

export const FILENAME_FORM = 'a Markdown file name without a folder, such as "AGENTS.md"';

export function readFilename(text: string): string | undefined {
  return /^(?:[\w.-]+\.(?:md|mdc|markdown|txt)|\.[a-z]+rules)$/i.test(text) ? text : undefined;
}

export const OWNER_AND_NAME = /^\w[\w.-]*\/(?!\.\.?$)[\w.-]+$/;
