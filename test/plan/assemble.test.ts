import { expect, test } from 'vitest';
import { ABSENCES } from '../../src/rulebook/absences.js';
import { CLOCK, MONEY } from '../support/shop.js';
import { candidate, plan, rule } from './support.js';

test('a known rule gains evidence and keeps its words, and a new one gets the next id', () => {
  const { rules } = plan({
    rules: [rule(1, CLOCK, [1, 2])],
    candidates: [candidate(MONEY, [7, 8]), candidate('Read the clock.', [1, 2, 3])],
  });
  expect(rules).toMatchObject([
    { id: 1, text: CLOCK, evidence: { length: 3 } },
    { id: 2, text: MONEY },
  ]);
});

test('a min_score below the usual floor lowers the floor, unless place was given one', () => {
  const candidates = [candidate(CLOCK, [1], { score: 0.2 })];
  expect(plan({ candidates, minScore: 0.1 }).rules).toHaveLength(1);
  expect(plan({ candidates, minScore: 0.1, placeFloor: 0.3 }).leftOut).toMatchObject([
    { why: expect.stringContaining('floor of 0.3') },
  ]);
});

test.each(Object.entries(ABSENCES))('a rule that is %s returns only as its reason says', (absence, { returnsWith }) => {
  const rules = [rule(1, CLOCK, [1, 2], { absence, why: 'so', references: ['readClock'] })];
  const isWritten = (more) => !plan({ rules, ...more }).rules[0].absence;
  expect(isWritten({})).toBe(returnsWith === 'rank');
  expect(isWritten({ present: ['readClock'] })).toBe(['rank', 'tree'].includes(returnsWith));
  expect(isWritten({ candidates: [candidate(CLOCK, [1, 2, 3])] })).toBe(['rank', 'evidence'].includes(returnsWith));
});

test("a rule that names something lost is retired, but a person's is only flagged", () => {
  const rules = [
    rule(1, CLOCK, [1], { references: ['readClock'] }),
    rule(2, MONEY, [2], { references: ['formatMoney'], edited: true }),
  ];
  const next = plan({ rules, present: [] });
  expect(next.rules.map(({ absence }) => absence)).toEqual(['stale', undefined]);
  expect(next.warnings).toEqual([expect.stringContaining('Rule 2 may be stale')]);
});

test('at max_rules only a clearly better newcomer takes the place of a written rule', () => {
  const absences = (score) =>
    plan({ rules: [rule(1, CLOCK, [1])], candidates: [candidate(MONEY, [2], { score })], maxRules: 1 }).rules.map(
      ({ absence }) => absence,
    );
  expect(absences(0.85)).toEqual([undefined]);
  expect(absences(0.95)).toEqual(['cut', undefined]);
});

test('a model rewrites an offline rule under its id, but lets no deleted rule back in', () => {
  const rules = [rule(1, CLOCK, [1, 2]), rule(2, MONEY, [3, 4], { absence: 'deleted', why: 'by hand' })];
  const next = plan({
    rules,
    engine: 'agent',
    candidates: [candidate('Read the clock.', [1, 2]), candidate('Format prices.', [3, 4])],
  });
  expect(next.rules).toMatchObject([
    { id: 1, text: 'Read the clock.', origin: 'agent' },
    { id: 2, text: MONEY, absence: 'deleted' },
  ]);
});
