import { nothingMined } from '../../src/pipeline/planning.js';
import { limitsOf } from '../../src/pipeline/views.js';
import { assemblePlan } from '../../src/plan/assemble.js';
import { Folders } from '../../src/plan/folders.js';
import { emptyRulebook } from '../../src/rulebook/rule.js';
import { foldersOf } from '../../src/workspace/paths.js';

const evidenceOf = (threads, path = 'src/cart.ts') =>
  threads.map((id) => ({ id, pr: id, author: 'maria', url: '', path, date: '2025-01-01' }));

export function candidate(text, threads, { path, ...fields } = {}) {
  return {
    text,
    category: 'style',
    confidence: 0.8,
    score: 0.8,
    threads,
    evidence: evidenceOf(threads, path),
    references: [],
    ...fields,
  };
}

export function rule(id, text, threads, fields = {}) {
  const place = fields.absence ? {} : { file: 'AGENTS.md', heading: 'Code style' };
  return Object.freeze({
    id,
    text,
    category: 'style',
    score: 0.8,
    evidence: evidenceOf(threads),
    origin: 'offline',
    location: '.',
    ...place,
    ...fields,
  });
}

/** The plan for these rules and candidates. The rules are frozen, so a plan that changed one would throw. */
export function plan({
  rules = [],
  candidates = [],
  engine = 'offline',
  present,
  files = ['src/cart.ts', 'README.md'],
  mined = {},
  ...settings
}) {
  const rulebook = Object.freeze({
    ...emptyRulebook('acme/shop'),
    rules: Object.freeze(rules),
    nextId: rules.length + 1,
  });
  const positions = new Map(rules.flatMap(({ id, file }) => (file ? [[id, true]] : [])));
  const folders = new Folders({
    files: new Set(files),
    folders: foldersOf(files),
    top: '.',
    reviewedPaths: {},
    canHost: () => true,
    hasAgentFile: () => false,
  });
  const result = assemblePlan(
    {
      stored: rulebook,
      rulebook,
      positions,
      personsWords: [],
      strayWords: new Set(),
      ids: { issued: [], reserved: new Set() },
    },
    { ...nothingMined(rulebook), engine, candidates, whole: true, newest: '2025-01-01', ...mined },
    {
      folders,
      filename: 'AGENTS.md',
      fileFor: (folder) => `${folder}/AGENTS.md`,
      present: present && new Set(present),
    },
    limitsOf({ minScore: 0.5, maxRules: 100, ...settings }),
  );
  return { ...result, rules: result.rulebook.rules };
}
