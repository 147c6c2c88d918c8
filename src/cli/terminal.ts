import type { Environment } from '../environment.js';
import { stripInvisible } from '../text/plain-text.js';

type Paint = (text: string) => string;
export type Palette = Record<'bold' | 'dim' | 'green' | 'red' | 'yellow' | 'cyan', Paint>;

export interface Channel {
  paint: Palette;
  /** Text as it may be shown: review text can neither steer the terminal nor issue a workflow command. */
  clean(text: string): string;
  line(text?: string): void;
}

// Our own colours travel under a name that no review comment can guess, while every real escape is stripped.
const OWN_ESCAPE = `escape${Math.random()}:`;

function clean(text: string): string {
  return stripInvisible(text)
    .replace(/^([^\S\n]*)::/gm, '$1: :')
    .replaceAll('##[', '## [')
    .replaceAll(OWN_ESCAPE, '\u001b');
}

export function hasColour(stream: NodeJS.WriteStream, env: Environment): boolean {
  return !env.NO_COLOR && (env.FORCE_COLOR ? env.FORCE_COLOR !== '0' : stream.isTTY && env.TERM !== 'dumb');
}

export async function openChannel(stream: NodeJS.WriteStream, env: Environment): Promise<Channel> {
  const chalk = hasColour(stream, env) ? new (await import('chalk')).Chalk({ level: 1 }) : undefined;
  const paintWith =
    (name: keyof Palette): Paint =>
    (text) =>
      chalk ? chalk[name](clean(text).replaceAll('\u001b', OWN_ESCAPE)).replaceAll('\u001b', OWN_ESCAPE) : text;
  const names = ['bold', 'dim', 'green', 'red', 'yellow', 'cyan'] as const;
  return {
    paint: Object.fromEntries(names.map((name) => [name, paintWith(name)])) as Palette,
    clean,
    line: (text = '') => stream.write(`${clean(text)}\n`),
  };
}

/** JSON that is as safe in a terminal and in the Actions log as other output, and parses to the same value. */
export function formatJson(value: unknown): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value, null, 2).replace(
    /[\u007f-\u009f\u200b-\u200f\u2028-\u202e\u2066-\u2069]|#(?=#\[)/g,
    escaped,
  );
}
