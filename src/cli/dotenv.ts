import { statSync } from 'node:fs';
import { join } from 'node:path';
import { git } from '../checkout/git.js';
import type { Environment } from '../environment.js';
import { UserError } from '../errors.js';
import { isModelName } from '../llm/spec.js';
import { decodeText, detectEncoding } from '../text/decode.js';
import { readBytes } from '../workspace/read.js';

const KEY = /^(?:\w+_API_KEY|(?:GH|GITHUB)(?:_ENTERPRISE)?_TOKEN)$/;
const MODEL = /^BRAINDUMP_(?:EMBEDDING_)?MODEL$/;
const ENDPOINT = /^(?:\w+_BASE_URL|OLLAMA_HOST)$/;
const LINE_END = /\r\n|[\n\r\v\f\0\u0085\u2028\u2029]/;
const ASSIGNMENT = /^(?:export\s+)?(\w+)\s*=\s*(.*)$/;
/** Another variable inside a value, as `echo NAME=value >> .env` leaves when the last line had no end. */
const SECOND_ASSIGNMENT = /(?:[A-Z]_[A-Z]+|\s\w+|TOKEN|SECRET|PASSWORD)=[^=]/;

interface Entry {
  name: string;
  /** Undefined when a quote is left open or the value runs into another variable. */
  value?: string;
  line: number;
}

function readValue(text: string): string | undefined {
  const value = /^["'`]/.test(text) ? /^(.)(.*?)\1/.exec(text)?.[2] : text.split('#')[0];
  return value === undefined || SECOND_ASSIGNMENT.test(value) ? undefined : value.trim();
}

/** Each line is read alone. The usual parsers let a value run on into the next lines, and so into someone's key. */
function parseEntries(text: string): Entry[] {
  return text.split(LINE_END).flatMap((line, index) => {
    const [, name, rest = ''] = ASSIGNMENT.exec(line.trim()) ?? [];
    return name ? [{ name, value: readValue(rest), line: index + 1 }] : [];
  });
}

/** No message quotes the value, since a faulty one may hold a secret. */
function checkValue({ name, value, line }: Entry, warn: (message: string) => void): string | undefined {
  const remedy = 'Write one NAME=value a line, and close each quote.';
  if (MODEL.test(name) && value !== '' && !isModelName(value ?? '')) {
    throw new UserError(`.env:${line}: ${name} is not a model, such as offline or PROVIDER:NAME. ${remedy}`);
  }
  if (value !== undefined) return value;
  // Left unset, the requests would go to the provider's usual address. This value is refused where it is needed.
  if (ENDPOINT.test(name)) return 'unreadable';
  warn(`.env:${line}: ${name} cannot be read and is not used. ${remedy}`);
  return undefined;
}

/**
 * The environment, with keys and model settings from `.env` where it has none. A committed `.env` gives keys only:
 * whoever can change it must not be able to send a real key to an endpoint of their own.
 */
export async function withDotenv(
  env: Environment,
  folder: string,
  isRepository: boolean,
  warn: (message: string) => void = () => {},
): Promise<Environment> {
  const path = join(folder, '.env');
  // Python projects often have a folder of that name.
  const bytes = statSync(path, { throwIfNoEntry: false })?.isFile() ? readBytes(path) : undefined;
  if (!bytes) return env;
  const text = detectEncoding(bytes) === 'utf-8' ? new TextDecoder().decode(bytes) : decodeText(bytes, '.env');
  const lastOfEachName = new Map(parseEntries(text).map((entry) => [entry.name, entry]));
  const entries = [...lastOfEachName.values()].filter(({ name }) => !env[name]);
  const keys = entries.filter(({ name }) => KEY.test(name));
  const settings = entries.filter(({ name }) => MODEL.test(name) || ENDPOINT.test(name));
  const isCommitted = settings.length > 0 && isRepository && (await git(folder, ['ls-files', '--', '.env'])) !== '';
  const used = isCommitted ? keys : [...keys, ...settings];
  return { ...env, ...Object.fromEntries(used.map((entry) => [entry.name, checkValue(entry, warn)])) };
}
