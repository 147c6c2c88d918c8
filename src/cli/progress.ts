import type { Progress } from '../trace/observers.js';
import type { Context } from './context.js';
import { hasColour } from './terminal.js';

const PLAIN_UPDATE_INTERVAL_MS = 5000;

export interface ShownProgress extends Progress {
  /** Clears the spinner, before a question or a result. The next update brings it back. */
  pause(): void;
  warnings: string[];
}

/** A spinner in a terminal; elsewhere a plain line every few seconds. */
export async function showProgress({ err, env, stderr, warn }: Context): Promise<ShownProgress> {
  const isAnimated = stderr.isTTY && stderr.columns > 0 && env.TERM !== 'dumb' && !env.CI;
  const color = hasColour(stderr, env) ? 'cyan' : false;
  const spinner = isAnimated ? (await import('ora')).default({ color, discardStdin: false }) : undefined;
  let lastLineAt = Date.now();
  const pause = (): void => void spinner?.stop();
  const line = (text: string): void => {
    pause();
    err.line(text);
    lastLineAt = Date.now();
  };
  const warnings: string[] = [];
  return {
    update(message) {
      if (spinner) spinner.start(err.clean(message));
      else if (Date.now() - lastLineAt >= PLAIN_UPDATE_INTERVAL_MS) line(message);
    },
    note: line,
    warn(message) {
      warnings.push(message);
      pause();
      warn(message);
    },
    pause,
    warnings,
  };
}
