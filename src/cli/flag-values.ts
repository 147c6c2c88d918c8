import { InvalidArgumentError } from 'commander';
import { AUTHORS_FORM, DATE_FORM, FILENAME_FORM, readAuthors, readDate, readFilename } from '../workspace/values.js';
import { STAGES, type Stage } from '../workspace/workspace.js';

function expecting<T>(form: string, read: (text: string) => T | undefined): (text: string) => T {
  return (text) => {
    const value = read(text);
    if (value === undefined) throw new InvalidArgumentError(`Give ${form}.`);
    return value;
  };
}

function numberWhere(isValid: (value: number) => boolean): (text: string) => number | undefined {
  return (text) => (/^\d*\.?\d+$/.test(text) && isValid(Number(text)) ? Number(text) : undefined);
}

export const date = expecting(DATE_FORM, readDate);
export const filename = expecting(FILENAME_FORM, readFilename);
export const authors = expecting(AUTHORS_FORM.replace(/\[.*/, 'ada,grace'), readAuthors);
export const text = expecting('a value that is not empty', (value) => (value.trim() ? value : undefined));
export const fraction = expecting(
  'a number from 0 to 1',
  numberWhere((value) => value <= 1),
);
export const dollars = expecting('a number of US dollars, such as 2.50', numberWhere(Number.isFinite));
export const whole = expecting('a whole number', numberWhere(Number.isSafeInteger));
export const positive = expecting(
  'a whole number, 1 or more',
  numberWhere((value) => Number.isSafeInteger(value) && value > 0),
);
export const stage = expecting(`one of ${STAGES.join(', ')}`, (name) =>
  STAGES.find((each) => each === (name === 'dedupe' ? 'synthesize' : name)),
);

export const pulls = expecting('pull request numbers, such as 12,34', (list) => {
  const numbers = list.split(',').map((entry) => Number(entry.trim().replace(/^#/, '')));
  return numbers.every((number) => Number.isSafeInteger(number) && number > 0) ? numbers : undefined;
});

export function moreStages(list: string, earlier: Stage[] = []): Stage[] {
  return [...earlier, ...list.split(',').map(stage)];
}
