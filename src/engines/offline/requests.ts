import { createTextIndex } from '../similarity.js';
import type { ReadThread } from './candidate.js';

const REQUESTS_COMPARED = 20;

/** Finds the requests whose words are close to a rule's. They may still ask for the opposite. */
export type RequestSearch = (rule: string) => { source: ReadThread; text: string }[];

export function indexRequests(threads: readonly ReadThread[], threshold: number): RequestSearch {
  const requests = threads.flatMap((source) => source.lesson.requests.map((text) => ({ source, text })));
  const texts = createTextIndex(requests.map(({ text }) => text));
  return (rule) =>
    texts
      .nearest(rule, REQUESTS_COMPARED)
      .flatMap(({ index, similarity }) => (similarity >= threshold ? (requests[index] ?? []) : []));
}
