// Makes src/engines/offline/weights.ts from bench/offline-labels.txt. Build first, and again afterwards.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readStatements } from '../dist/engines/offline/lesson.js';
import { readExport } from '../dist/history/export/read.js';
import { buildThreads } from '../dist/history/threads.js';
import { silentProgress } from '../dist/trace/observers.js';
import { listHistories, PROJECT } from './offline-corpus.js';

/** A feature must turn up in this many histories, which keeps any one project's vocabulary out. */
const LEAST_HISTORIES = 8;
const PENALTY = 3;
const ROUNDS = 600;
const STEP = 1;
const FOLDS = 10;

async function readExamples() {
  const [, general, particular] = readFileSync(join(PROJECT, 'bench', 'offline-labels.txt'), 'utf8').split(
    /^\[\w+\]$/m,
  );
  const labels = new Map(
    [general, particular].flatMap((list) => list.match(/\w+/g).map((key) => [key, list === general ? 1 : 0])),
  );
  const examples = [];
  const histories = listHistories().filter(({ labelled, heldOut }) => !labelled && !heldOut);
  for (const [history, { folder }] of histories.entries()) {
    for (const thread of buildThreads(await readExport(folder, silentProgress), 'all')) {
      for (const { statement, features } of await readStatements(thread)) {
        const key = createHash('sha256').update(statement.text).digest('hex').slice(0, 7);
        if (labels.has(key)) examples.push({ history, features, label: labels.get(key) });
        labels.delete(key);
      }
    }
  }
  return examples;
}

function predict(weights, features) {
  return 1 / (1 + Math.exp(-features.reduce((sum, feature) => sum + (weights.get(feature) ?? 0), 0)));
}

function train(examples) {
  const seenIn = new Map();
  for (const { history, features } of examples) {
    for (const feature of features) seenIn.set(feature, (seenIn.get(feature) ?? new Set()).add(history));
  }
  const weights = new Map(
    [...seenIn].filter(([, seen]) => seen.size >= LEAST_HISTORIES).map(([feature]) => [feature, 0]),
  );
  for (let round = 0; round < ROUNDS; round++) {
    const slopes = new Map([...weights].map(([feature, weight]) => [feature, PENALTY * weight]));
    for (const { features, label } of examples) {
      const error = predict(weights, features) - label;
      for (const feature of features) if (slopes.has(feature)) slopes.set(feature, slopes.get(feature) + error);
    }
    for (const [feature, slope] of slopes)
      weights.set(feature, weights.get(feature) - (STEP * slope) / examples.length);
  }
  return weights;
}

/** Each example is scored by weights that never saw its history. */
function crossValidate(examples) {
  const scored = Array.from({ length: FOLDS }, (_, fold) => {
    const weights = train(examples.filter(({ history }) => history % FOLDS !== fold));
    return examples
      .filter(({ history }) => history % FOLDS === fold)
      .map(({ features, label }) => ({ label, estimate: predict(weights, features) }));
  }).flat();
  return [0, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7].map((threshold) => {
    const passed = scored.filter(({ estimate }) => estimate >= threshold);
    return { threshold, passed: passed.length, general: passed.filter(({ label }) => label).length };
  });
}

const examples = await readExamples();
console.table(crossValidate(examples));
const entries = [...train(examples)]
  .filter(([, weight]) => Math.abs(weight) >= 0.1)
  .sort(([a], [b]) => (a < b ? -1 : 1))
  .map(
    ([feature, weight]) =>
      `  ${/^\w+$/.test(feature) ? feature : feature.includes("'") ? `"${feature}"` : `'${feature}'`}: ${Number(weight.toFixed(2))},\n`,
  );
writeFileSync(
  join(PROJECT, 'src', 'engines', 'offline', 'weights.ts'),
  `// Written by bench/offline-train.js.\nexport const WEIGHTS: Record<string, number> = {\n${entries.join('')}};\n`,
);
