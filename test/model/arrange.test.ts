import { expect, test } from 'vitest';
import { makeRuns, subjectsOf } from './support.js';

test('rules from separate requests are compared at the end, and get their topics together', async () => {
  const subjects = Array.from({ length: 250 }, (_, at) => {
    const text = `Call helper ${at}.`;
    return { text, kind: 'open', category: 'style', evidence: [], members: [text], rules: [] };
  });
  const runs = makeRuns({ verifies: true });
  const { rulings, rounds } = await runs.converse(
    () => runs.start().verifier.verify({ subjects }),
    (request) => {
      if (request.includes('# Arrange')) {
        const rules = [{ id: 'N1' }, { id: 'N2', same: 'N1' }, { id: 'N3', contradicts: 'N1' }];
        return { rules: rules.map((rule) => ({ ...rule, topic: 'Helpers' })) };
      }
      const verdictOn = (text) => (/ (?:0|200|249)\./.test(text) ? 'keep' : 'narrow');
      return { rules: subjectsOf(request).map(({ id, text }) => ({ members: [id], verdict: verdictOn(text) })) };
    },
  );
  expect(rounds.map((round) => round.length)).toEqual([2, 1]);
  expect(rulings.filter(({ fault }) => fault !== 'narrow')).toMatchObject([
    { text: 'Call helper 249.', fault: 'wrong', finding: expect.stringContaining('Call helper 0.') },
    { members: ['Call helper 0.', 'Call helper 200.'], topic: 'Helpers' },
  ]);
});
