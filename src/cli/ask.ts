import { EXIT } from './context.js';

// Questions go where progress goes, so that results can be piped.
const streams = { output: process.stderr };

/** Ctrl-C at a question ends the program as it does anywhere else. */
function answered<T>(answer: T): Exclude<T, symbol> {
  if (typeof answer === 'symbol') process.exit(EXIT.interrupted);
  return answer as Exclude<T, symbol>;
}

export async function askYesNo(message: string, initialValue: boolean = true): Promise<boolean> {
  const { confirm } = await import('@clack/prompts');
  return answered(await confirm({ ...streams, message, initialValue }));
}

/** `objectTo` says what is wrong with an answer, if anything. */
export async function askText(message: string, objectTo: (answer: string) => string | undefined): Promise<string> {
  const { text } = await import('@clack/prompts');
  return (
    answered(await text({ ...streams, message, validate: (answer) => objectTo(answer?.trim() ?? '') })) ?? ''
  ).trim();
}

export async function askChoice(message: string, options: { value: string; hint?: string }[]): Promise<string> {
  const { select } = await import('@clack/prompts');
  return answered(await select({ ...streams, message, options }));
}
