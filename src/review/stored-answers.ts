import { join } from 'node:path';
import type { ModelClient } from '../llm/client.js';
import { digest } from '../text/digest.js';
import { readCacheLines } from '../workspace/read.js';
import { appendCacheLines } from '../workspace/write.js';

export interface StoredAnswers<Item, Answer> {
  get(item: Item): Answer | undefined;
  set(item: Item, answer: Answer): void;
}

/** Keeps a model's answers item by item, so that an edit costs only the items whose `contentOf` it changes. */
export function openStoredAnswers<Item, Answer>(
  { answersDir, model }: ModelClient,
  name: string,
  contentOf: (item: Item) => unknown[],
): StoredAnswers<Item, Answer> {
  const file = join(answersDir, `${name}.jsonl`);
  const answers = new Map(
    readCacheLines<{ key: string; answer: Answer }>(file).map(({ key, answer }) => [key, answer]),
  );
  const keyOf = (item: Item): string => digest(model, ...contentOf(item));
  return {
    get: (item) => answers.get(keyOf(item)),
    set(item, answer) {
      const key = keyOf(item);
      answers.set(key, answer);
      appendCacheLines(file, [{ key, answer }]);
    },
  };
}
