import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseAgentFile } from '../../src/agent-files/agent-file.js';
import { AgentFiles } from '../../src/agent-files/agent-files.js';
import { planAgentFiles } from '../../src/agent-files/changes.js';
import { FileProblem } from '../../src/agent-files/fence.js';
import { readEdits } from '../../src/agent-files/read-edits.js';
import { USUAL_STYLE } from '../../src/checkout/house-style.js';
import { parseProvenance, toStoredRulebook } from '../../src/rulebook/provenance.js';
import { emptyRulebook } from '../../src/rulebook/rule.js';
import { makeFolder } from '../support/project.js';
import { CLOSE, OPEN } from '../support/shop.js';

const SEEDED = { seed: 20250615, numRuns: 400 };
const WORDS = ['apple', 'brick', 'cloud', 'delta', 'ember', 'fjord', 'grape', 'hotel'];

const textOf = (lines) =>
  fc
    .array(fc.tuple(fc.constantFrom(...lines), fc.constantFrom('\n', '\n', '\r\n')), { maxLength: 8 })
    .map((parts) => parts.flat().join(''));
const PROSE = [
  '',
  '',
  '# Title',
  '## Testing',
  'Some prose, café.',
  '* a bullet',
  '1. a step',
  '  indented',
  `quoting ${OPEN} here`,
  `\`\`\`\n${CLOSE}\n\`\`\``,
];
const INSIDE = [
  '',
  '',
  '## Ours',
  'Our prose.',
  '- Our bullet.',
  '- Made up. <!-- rule:-3 -->',
  '<!-- a note -->',
  '```\n- code\n```',
];
const someRules = fc.uniqueArray(
  fc.record({ id: fc.integer({ min: 1, max: 8 }), category: fc.constantFrom('testing', 'style', 'naming') }),
  { selector: ({ id }) => id },
);

/** One run's merge: reads people's edits, takes `wanted` as the mined rules, and writes the file. */
function merge(folder, stored, wanted, markers) {
  const files = new AgentFiles(folder.root, { root: '.', filename: 'AGENTS.md', markers, also: [] });
  files.scan(stored, []);
  expect(files.problems).toEqual([]);
  const { rulebook, positions } = readEdits(stored, files);
  const next = structuredClone(rulebook);
  for (const rule of next.rules.filter(
    ({ id, absence, edited, moved }) => !absence && !edited && !moved && !wanted.some((other) => other.id === id),
  )) {
    rule.absence = 'cut';
  }
  for (const { id, category } of wanted.filter((rule) => !next.rules.some((other) => other.id === rule.id))) {
    next.rules.push({
      id,
      category,
      text: `Mind \`${WORDS[id - 1]}\`.`,
      score: 0.9,
      evidence: [],
      origin: 'offline',
      location: '.',
    });
  }
  const plan = planAgentFiles({ stored, files, positions, next, house: USUAL_STYLE });
  for (const { path, after } of plan.changes) after === undefined ? folder.remove(path) : folder.write(path, after);
  return { ...plan, rulebook: parseProvenance(JSON.stringify(toStoredRulebook(plan.rulebook)), 'provenance.json') };
}

test('text outside the fence is untouched, lines added inside stay in order, and merging twice equals merging once', () => {
  const folder = makeFolder();
  const property = fc.property(
    textOf(PROSE),
    textOf(PROSE),
    textOf(INSIDE),
    someRules,
    someRules,
    fc.boolean(),
    (above, below, inside, first, second, markers) => {
      folder.write('AGENTS.md', `${above}${OPEN}\n\nKept.\n\n${CLOSE}\n${below}`);
      const stored = merge(folder, emptyRulebook('acme/shop'), first, markers).rulebook;
      folder.edit('AGENTS.md', (text) => {
        const end = text.length - below.length - CLOSE.length - 1;
        return text.slice(0, end) + inside + text.slice(end);
      });
      const once = merge(folder, stored, second, markers);
      const text = folder.read('AGENTS.md');
      expect(text.startsWith(above + OPEN) && text.endsWith(`${CLOSE}\n${below}`)).toBe(true);

      const section = text.slice(above.length + OPEN.length, text.length - below.length - CLOSE.length - 1);
      const theirs = (lines) => lines.split(/\r?\n/).filter((line) => line && !/^. Mind|^## (?!Ours)/.test(line));
      expect(theirs(section)).toEqual(['Kept.', ...theirs(inside)]);
      for (const { id } of second) expect(section.split(`Mind \`${WORDS[id - 1]}\``)).toHaveLength(2);

      const twice = merge(folder, once.rulebook, second, markers);
      expect([twice.changes, twice.rulebook]).toEqual([[], once.rulebook]);
    },
  );
  fc.assert(property, SEEDED);
});

test('a section that is added and then emptied leaves the file as it was', () => {
  const folder = makeFolder();
  const property = fc.property(textOf(PROSE), someRules, (prose, rules) => {
    const original = `${prose}The end.\n`;
    folder.write('AGENTS.md', original);
    merge(folder, merge(folder, emptyRulebook('acme/shop'), rules, true).rulebook, [], true);
    expect(folder.read('AGENTS.md')).toBe(original);
  });
  fc.assert(property, SEEDED);
});

test('the parser accounts for every byte of any text, or refuses it by line', () => {
  const pieces = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 6 }),
    fc.constantFrom(...PROSE, ...INSIDE, OPEN, CLOSE, '```', '---', '\n', '\n', '\r\n', '\r', '<!-- rule:1 -->'),
  );
  const property = fc.property(fc.array(pieces, { maxLength: 40 }), (parts) => {
    const text = parts.join('\n');
    try {
      const { lines, fence, section, outside } = parseAgentFile('AGENTS.md', '.', text);
      const inner = fence ? lines.slice(fence.open + 1, fence.close) : lines;
      expect(lines.join('')).toBe(text);
      expect((section ?? outside).flatMap((block) => block.lines)).toEqual(inner);
    } catch (error) {
      if (!(error instanceof FileProblem)) throw error;
      expect(error.message).toMatch(/^AGENTS.md:\d+: /);
    }
  });
  fc.assert(property, { ...SEEDED, numRuns: 3000 });
});
