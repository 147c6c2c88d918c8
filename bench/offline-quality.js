import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { listHistories, mine, repoOf, SHARED } from './offline-corpus.js';

const TARGETS = {
  large: { rules: 20, precision: 0.6, project_recall: 0.2 },
  small: { rules: 12, precision: 0.5 },
};

function judge(figures, targets) {
  const missed = Object.entries(targets).filter(([name, least]) => !(figures[name] >= least));
  return missed.length === 0 ? 'met' : `MISSED ${missed.map(([name, least]) => `${name} >= ${least}`).join(', ')}`;
}

/** Scores the built program on the labelled histories, with default settings. Resolves to whether all targets hold. */
export async function run() {
  const tool = (name) => import(pathToFileURL(join(SHARED, 'tools', name)).href);
  const [{ score }, { readHistory }] = await Promise.all([tool('score-rules.mjs'), tool('corpus.mjs')]);
  const rows = {};
  const small = { rules: 0, hits: 0 };
  let repeatable = true;

  for (const { folder, size } of listHistories().filter(({ labelled }) => labelled)) {
    const provenance = mine(folder);
    repeatable &&= JSON.stringify(provenance.rules) === JSON.stringify(mine(folder).rules);
    const conventions = JSON.parse(readFileSync(join(folder, 'conventions.json'), 'utf8'));
    const { figures, verdicts } = score(readHistory(folder), conventions, provenance);
    const { rules, precision, recall, project_recall } = figures;
    rows[repoOf(folder)] = {
      rules,
      precision,
      recall,
      project_recall,
      ...(size === 'large' && { target: judge(figures, TARGETS.large) }),
    };
    if (size === 'large') continue;
    small.rules += rules;
    small.hits += verdicts.filter(({ verdict }) => verdict === 'hit').length;
  }

  const together = { rules: small.rules, precision: Math.round((100 * small.hits) / small.rules) / 100 };
  rows['small histories together'] = { ...together, target: judge(together, TARGETS.small) };
  console.log('Offline engine against the model-labelled conventions');
  console.table(rows);
  console.log(`A second run from nothing gives the same rules: ${repeatable ? 'yes' : 'NO'}`);
  console.log('Wording takes a reader: `node bench/offline-sample.js SEED` draws 100 rules for one.');
  return repeatable && Object.values(rows).every(({ target = 'met' }) => target === 'met');
}
