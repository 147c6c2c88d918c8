import { UserError } from '../errors.js';
import { digest } from '../text/digest.js';
import { type Check, isFlag, isId, isObject, isText, optional } from '../text/json-shape.js';
import { stripInvisible } from '../text/plain-text.js';
import { suggestKey } from '../text/suggest.js';
import { leavesRoot, normalizePath } from '../workspace/paths.js';
import { mapProse, oneLine } from './markdown.js';
import { type JsonRecord, readRecords } from './override-records.js';
import type { Examples } from './rule.js';
import { withReason } from './wording.js';

export interface Override {
  /** Its line in the file. */
  line: number;
  /** Changes when the line's meaning does. */
  digest: string;
  id?: number;
  /** Where the id stands in the file. */
  idSpan?: [start: number, end: number];
  drop: boolean;
  text?: string;
  category?: string;
  /** `.` is the whole repository. */
  scope?: string;
  examples?: Examples;
}

const EVERYWHERE = /^(?:global|root|repo|repository|all|\/|\*\*?)$/i;
const FORMS =
  'Write {"text": "..."} to add a rule, {"id": 42, "text": "..."} to reword one, or {"id": 42, "drop": true}.';

interface Line {
  id?: number | string | null;
  drop?: boolean | null;
  text?: string | null;
  reason?: string | null;
  category?: string | null;
  scope?: string | null;
  example_bad?: string | null;
  example_good?: string | null;
}

const WORDS = { isValid: isText, form: 'text in quotes' };
const KEYS: Record<keyof Line, { isValid: Check; form: string }> = {
  id: {
    isValid: (value) => isId(value) || (isText(value) && /^\d{1,15}$/.test(String(value))),
    form: "a rule's number",
  },
  drop: { isValid: isFlag, form: 'true or false, without quotes' },
  text: WORDS,
  reason: WORDS,
  category: WORDS,
  scope: WORDS,
  example_bad: WORDS,
  example_good: WORDS,
};

/** A person's Markdown as one bullet: a leading list mark is cut, and a start such as `#` or `>` is escaped. */
function asBulletWords(text: string): string {
  const quoteOpener = (prose: string): string => (prose.includes('-->') ? prose : prose.replaceAll('<!--', '`<!--`'));
  return oneLine(mapProse(text, quoteOpener))
    .replace(/^(?:[-*+] )+/, '')
    .replace(/^(\d{1,9})([.)] )|^(?=[<>#]|~~~|```[^`]*$)/, (_, number = '', mark = '') => `${number}\\${mark}`);
}

function toOverride({ value, line, idSpan }: JsonRecord, name: string): Override {
  const refuse = (problem: string): never => {
    throw new UserError(`${name}:${line}: ${problem}`);
  };
  if (!isObject(value)) return refuse(`not a JSON object. ${FORMS}`);
  for (const [key, { isValid, form }] of Object.entries(KEYS)) {
    if (!optional(isValid)(value[key])) refuse(`"${key}" must be ${form}.`);
  }
  const unknown = Object.keys(value).find((key) => !Object.hasOwn(KEYS, key));
  if (unknown !== undefined) refuse(`unknown key "${unknown}". ${suggestKey(unknown, Object.keys(KEYS))}`);

  const data: Line = value;
  const instruction = asBulletWords(data.text ?? '');
  const reason = oneLine(data.reason ?? '');
  if (data.drop && data.id == null) refuse(`"drop" needs the rule's "id". ${FORMS}`);
  if (data.drop && instruction) refuse('a rule cannot be both dropped and reworded. Remove "drop" or "text".');
  if (!data.drop && !instruction) refuse(`"text" is missing or empty. ${FORMS}`);

  const typedScope = oneLine(data.scope ?? '');
  const scope = typedScope && (EVERYWHERE.test(typedScope) ? '.' : normalizePath(typedScope.replace(/^\//, '')));
  if (leavesRoot(scope)) refuse('"scope" leads out of the repository. Give a folder, file or glob inside it.');
  const [bad, good] = [data.example_bad, data.example_good].map(
    (code) => stripInvisible(code ?? '').trim() || undefined,
  );
  const meaning = {
    id: data.id == null ? undefined : Number(data.id),
    drop: Boolean(data.drop),
    text: data.drop ? undefined : reason ? withReason(instruction, reason) : instruction,
    category: oneLine(data.category ?? '').toLowerCase() || undefined,
    scope: scope || undefined,
    examples: bad || good ? { bad, good } : undefined,
  };
  return { line, idSpan, digest: digest(meaning).slice(0, 10), ...meaning };
}

/** `name` is the file's path, for messages. */
export function parseOverrides(text: string, name: string): Override[] {
  const refuse = (line: number, problem: string): never => {
    throw new UserError(`${name}:${line}: ${problem} ${FORMS}`);
  };
  return readRecords(text, refuse).map((record) => toOverride(record, name));
}
