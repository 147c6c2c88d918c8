import { type Survey, surveyCheckout } from '../../src/checkout/survey.js';
import { readCheckout } from '../../src/checkout/tree.js';
import { makeFolder } from '../support/project.js';

type Files = Record<string, string>;

/** `amount` files with the same text. The `#` in `pattern` stands for a number. */
export function spread(amount: number, pattern: string, text: string): Files {
  return Object.fromEntries(Array.from({ length: amount }, (_, n) => [pattern.replace('#', `${n}`), text]));
}

/** A repository that is large enough to judge by. Its first commit holds `old`, and its second adds `recent`. */
export async function surveyOf(recent: Files, old: Files = {}): Promise<Survey> {
  const project = makeFolder({ ...spread(30, 'data/#.txt', 'x\n'), ...old });
  project.git('init', '-q', '--template=');
  project.commit();
  for (const [path, text] of Object.entries(recent)) project.write(path, text);
  project.commit();
  return surveyCheckout(project.root, await readCheckout(project.root, { filenames: ['AGENTS.md'], folders: [] }));
}
