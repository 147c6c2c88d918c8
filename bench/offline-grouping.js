// Has the offline engine group the texts in a JSON file into rules, and prints how many milliseconds that took.
// Each text is a quotable lesson from a pull request of its own, so that all of them are searched for: the worst case.
import { readFileSync } from 'node:fs';
import { createOfflineEngine } from '../dist/engines/offline/index.js';

const texts = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const createdAt = '2025-01-01T00:00:00Z';
const threads = texts.map((body, id) => {
  const comments = [{ id, author: 'reviewer', role: 'reviewer', citable: true, body, createdAt }];
  return { id, pr: id, path: 'file.c', diff: '', commentedLines: [], comments, createdAt };
});
const lessons = texts.map((text, id) => {
  const statements = [{ text, key: text, isPolicy: true }];
  return { thread: id, comment: id, text, statements, requests: [text], asks: [], names: [], practices: [] };
});

const started = performance.now();
await createOfflineEngine().synthesize({ lessons, threads, known: [] });
console.log(performance.now() - started);
