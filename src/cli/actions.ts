import { appendFileSync } from 'node:fs';
import { errorMessage } from '../errors.js';
import { stripInvisible } from '../text/plain-text.js';
import type { Context } from './context.js';

export interface Annotation {
  level: 'error' | 'warning';
  file: string;
  line: number;
  title: string;
  message: string;
}

/** Marks lines in GitHub's view of the diff. Outside Actions it does nothing. */
export function printAnnotations({ env, flags, stdout, stderr }: Context, annotations: readonly Annotation[]): void {
  if (env.GITHUB_ACTIONS !== 'true') return;
  const escaped = (text: string, special: RegExp): string =>
    stripInvisible(text).replace(special, encodeURIComponent).replaceAll('##[', '## [');
  const property = (text: string): string => escaped(text, /[%\n:,]/g);
  const commands = annotations.map(
    ({ level, file, line, title, message }) =>
      `::${level} file=${property(file)},line=${line},title=${property(title)}::${escaped(message, /[%\n]/g)}\n`,
  );
  // The runner reads both streams, and JSON must stay alone on its own.
  (flags.json ? stderr : stdout).write(commands.join(''));
}

export function appendStepSummary({ env, warn }: Context, markdown: string): void {
  try {
    if (env.GITHUB_STEP_SUMMARY) appendFileSync(env.GITHUB_STEP_SUMMARY, markdown);
  } catch (error) {
    warn(`GITHUB_STEP_SUMMARY could not be written: ${errorMessage(error)}`);
  }
}
