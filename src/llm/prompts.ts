import { UserError } from '../errors.js';
import { readPackaged } from '../workspace/read.js';

/** An agent reads this much in one go, and a model still attends to all of it. */
const LARGEST_REQUEST = 54_000;
const SMALLEST_ROOM = 1500;
const BYTES_PER_TOKEN = 3.3;
const INPUT_SHARE = 0.7;

export interface LoadedPrompt {
  instructions: string;
  /** How many bytes of material fit beside the instructions. */
  room: number;
}

/** Bytes follow tokens more closely than characters do, outside English. */
export function sizeOf(text: string): number {
  return Buffer.byteLength(text) + 1;
}

/** A file of `templates/prompts` with each `{{name}}` filled in: by a value, or else by the file of that name. */
export function fillTemplate(name: string, values: Record<string, string>): string {
  return readPackaged(`templates/prompts/${name}.md`)
    .replaceAll('\r\n', '\n')
    .trim()
    .replace(/\{\{(\w+)\}\}/g, (_, key: string) => values[key] ?? fillTemplate(key, values));
}

export function loadPrompt(
  name: string,
  values: Record<string, string>,
  guidance: string,
  contextWindow: number | undefined,
): LoadedPrompt {
  const largest = Math.min(LARGEST_REQUEST, (contextWindow ?? Infinity) * INPUT_SHARE * BYTES_PER_TOKEN);
  const addition = guidance.trim() && `\n\n## Guidance from this repository's maintainers\n\n${guidance.trim()}`;
  const instructions = fillTemplate(name, values) + addition;
  const room = Math.floor(largest - sizeOf(instructions));
  if (room >= SMALLEST_ROOM) return { instructions, room };
  const needed = Math.ceil((sizeOf(instructions) + SMALLEST_ROOM) / INPUT_SHARE / BYTES_PER_TOKEN);
  throw new UserError(
    largest < LARGEST_REQUEST
      ? `The prompts leave no room in a context window of ${contextWindow} tokens. Set context_window to ${needed} or more.`
      : 'The guidance in the configuration leaves no room for reviews in a request. Shorten it.',
  );
}

/** Leaves headroom for models that think before they answer. */
export function outputLimit(items: number, contextWindow: number | undefined): number {
  return Math.floor(Math.min(8000 + 150 * items, 32_000, (contextWindow ?? Infinity) * (1 - INPUT_SHARE)));
}

/** Cuts items, in order, into batches of at most `room` bytes and `most` items. */
export function pack<Item>(items: readonly Item[], size: (item: Item) => number, room: number, most: number): Item[][] {
  const batches: Item[][] = [];
  let used = 0;
  for (const item of items) {
    const last = batches.at(-1);
    used += size(item);
    if (last && used <= room && last.length < most) last.push(item);
    else {
      batches.push([item]);
      used = size(item);
    }
  }
  return batches;
}
