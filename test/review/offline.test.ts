import { expect, test } from 'vitest';
import { parseHunks } from '../../src/review/hunks.js';
import { reviewOffline } from '../../src/review/offline.js';
import { diffOf } from './support.js';

const CLOCK = 'Use `clock.now()` instead of `Date.now()`.';

test.each([
  [CLOCK, 'a.ts', 'wait(Date.now ());', 1],
  [CLOCK, 'a.ts', 'log(`at $'.concat('{Date.now()}`);'), 1],
  [CLOCK, 'a.ts', 'log("Date.now()"); // Date.now()', 0],
  [CLOCK, 'a.ts', ' * Date.now() is not used.\n */', 0],
  [CLOCK, 'a.ts', 'MyDate.now();', 0],
  [CLOCK, 'a.ts', 'export const clock = { now: () => Date.now() };', 0],
  [CLOCK, 'a.md', 'Date.now()', undefined],
  [
    'Use `log.info` rather than `print()` or `pprint()`.',
    'a.py',
    '"""\nprint(1)\n"""\npprint(2)  # print(3)\nprint(4)',
    2,
  ],
  ['Use `===`, not `==`.', 'a.js', 'a === b;\na == b;', 1],
  ['Write `if (`, not `if(`.', 'a.c', 'if (a) b();\nif(a) b();', 1],
  ['Throw `ApiError` instead of `Error` in handlers.', 'a.ts', 'let e: Error;\nthrow new Error(e);', 1],
  ['In tests, use `CHECK` instead of `VERIFY_CHECK`.', 'src/tests.c', 'VERIFY_CHECK(a);', 1],
  ['In tests, use `CHECK` instead of `VERIFY_CHECK`.', 'src/field.c', 'VERIFY_CHECK(a);', undefined],
  ['In `src/`, tests included, use `safe_cmp` instead of `memcmp`.', 'src/a.c', 'memcmp(a, b, 1);', 1],
  ['In `src/`, use `clock.now()` instead of `Date.now()`.', 'tools/a.ts', 'Date.now();', undefined],
  ['Use `size_t` for sizes, not `int`.', 'a.c', 'int ret;', undefined],
  ['Use `parse_key`, not `parse_raw` plus a manual check.', 'a.c', 'parse_raw(a);', undefined],
  ['Never call `writeLog()` in loops.', 'a.ts', 'writeLog();', undefined],
  ['Use `a_var()` instead of `a()` when the data is public.', 'a.c', 'a();', undefined],
])('%s in %s: %j gives %s', (text, path, code, expected) => {
  const rule = { id: 1, text, location: '.', evidence: [] };
  const hunks = parseHunks(diffOf(path, ...code.split('\n').map((line) => `+${line}`)));
  const { findings, checked } = reviewOffline(
    hunks.map((hunk) => ({ hunk, rules: [rule] })),
    import.meta.dirname,
  );
  expect(checked.has(rule) ? findings.length : undefined).toBe(expected);
});
