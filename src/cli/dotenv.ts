import { statSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { git } from '../checkout/git.js';
import type { Environment } from '../environment.js';
import { decodeText, detectEncoding } from '../text/decode.js';
import { readBytes } from '../workspace/read.js';

const KEY = /^(?:\w+_API_KEY|(?:GH|GITHUB)(?:_ENTERPRISE)?_TOKEN)$/;
const SETTING = /^(?:\w+_BASE_URL|OLLAMA_HOST|BRAINDUMP_(?:MODEL|EMBEDDING_MODEL))$/;

/**
 * The environment, with keys and model settings from `.env` where it has none. A committed `.env` gives keys only:
 * whoever can change it must not be able to send a real key to an endpoint of their own.
 */
export async function withDotenv(env: Environment, folder: string, isRepository: boolean): Promise<Environment> {
  const path = join(folder, '.env');
  // Python projects often have a folder of that name.
  const bytes = statSync(path, { throwIfNoEntry: false })?.isFile() ? readBytes(path) : undefined;
  if (!bytes) return env;
  const text = detectEncoding(bytes) === 'utf-8' ? new TextDecoder().decode(bytes) : decodeText(bytes, '.env');
  const entries = Object.entries(parseEnv(text.replaceAll('\r\n', '\n'))).filter(([name]) => !env[name]);
  const hasSettings = entries.some(([name]) => SETTING.test(name));
  const isCommitted = hasSettings && isRepository && (await git(folder, ['ls-files', '--', '.env'])) !== '';
  return {
    ...env,
    ...Object.fromEntries(entries.filter(([name]) => KEY.test(name) || (SETTING.test(name) && !isCommitted))),
  };
}
