import { mayHoldSecrets } from '../checkout/file-kinds.js';
import type { Redact } from '../text/secrets.js';
import type { DiffLine } from './hunks.js';
import { languageOf } from './syntax.js';
import type { ReviewTask } from './task.js';

/** Masks secrets, keeping each line in its place. Gives the same list back if there are none. */
export async function maskLines(lines: DiffLine[], redact: Redact): Promise<DiffLine[]> {
  const text = lines.map((line) => line.text).join('\n');
  const masked = await redact(text);
  if (masked === text) return lines;
  let texts = masked.split('\n');
  // A private key spans lines, which its one mask would join.
  if (texts.length !== lines.length)
    texts = await Promise.all(lines.map((line) => redact(line.text.replace(/[\w+/=]{16,}/g, '[redacted]'))));
  return lines.map((line, index) => ({ ...line, text: texts[index] ?? '' }));
}

/** The tasks with their secrets masked, less the files that must not be sent at all. */
export async function maskTasks(
  tasks: readonly ReviewTask[],
  redact: Redact,
): Promise<{ masked: ReviewTask[]; withheld: Set<string> }> {
  const withheld = new Set<string>();
  const masked: ReviewTask[] = [];
  for (const task of tasks) {
    const { path } = task.hunk;
    const lines = await maskLines(task.hunk.lines, redact);
    if (mayHoldSecrets(path) || (lines !== task.hunk.lines && task.isUntracked && !languageOf(path)))
      withheld.add(path);
    masked.push({ ...task, hunk: { ...task.hunk, lines } });
  }
  return { masked: masked.filter(({ hunk }) => !withheld.has(hunk.path)), withheld };
}
