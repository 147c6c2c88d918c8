import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sharedTool } from './harness.js';
import { checkoutOf, listHistories, mine, repoOf } from './offline-corpus.js';

/** For a large history in its checkout. Without one, the engine writes next to nothing by design. */
const TARGETS = { rules: 5, precision: 0.6 };

function judge(figures) {
  const missed = Object.entries(TARGETS).filter(([name, least]) => !(figures[name] >= least));
  return missed.length === 0 ? 'met' : `MISSED ${missed.map(([name, least]) => `${name} >= ${least}`).join(', ')}`;
}

/** Scores the built program on the labelled histories, with default settings. Resolves to whether all targets hold. */
export async function run() {
  const [{ score }, { readHistory }] = await Promise.all([sharedTool('score-rules.mjs'), sharedTool('corpus.mjs')]);
  const rows = {};
  let repeatable = true;

  for (const { folder, size } of listHistories().filter(({ labelled }) => labelled)) {
    const provenance = mine(folder);
    repeatable &&= JSON.stringify(provenance.rules) === JSON.stringify(mine(folder).rules);
    const conventions = JSON.parse(readFileSync(join(folder, 'conventions.json'), 'utf8'));
    const { figures } = score(readHistory(folder), conventions, provenance);
    const { rules, precision, recall, project_recall } = figures;
    const checkout = checkoutOf(folder) !== undefined;
    const target = checkout && size === 'large' && { target: judge(figures) };
    rows[repoOf(folder)] = { checkout, rules, precision, recall, project_recall, ...target };
  }

  console.log('Offline engine against the model-labelled conventions');
  console.table(rows);
  console.log(`A second run from nothing gives the same rules: ${repeatable ? 'yes' : 'NO'}`);
  if (Object.values(rows).some(({ checkout }) => !checkout))
    console.log('Most rules need a checkout. Set BRAINDUMP_CHECKOUTS to a folder of clones, named like the histories.');
  return repeatable && Object.values(rows).every(({ target = 'met' }) => target === 'met');
}
