import { describe, expect, it } from 'vitest';
import { rulesFrom, suggest, synthesize, times } from './history.js';

describe('one request in everyday phrasings', () => {
  it.each([
    ['p = NULL;', ['Use nullptr instead of NULL.', 's/NULL/nullptr/', 'nit: nullptr'], 'Use nullptr instead of NULL.'],
    ['var x = 1;', ["Don't use var.", 'Use const instead of var.'], 'Use const instead of var.'],
    ['margin: 4px;', ['Use rem instead of px.', 'rem, not px'], 'Use rem instead of px.'],
    ['if (a == b)', ['Use === instead of ==.', 'Should be `===`, not `==`.'], 'Use `===` instead of `==`.'],
    [
      'export default cart;',
      [
        'We always use named exports.',
        'Please use named exports instead of default exports.',
        'No default exports, please.',
      ],
      'Use named exports instead of default exports.',
    ],
    [
      'fn greet(name: &String)',
      ['Take `&str` instead of `&String`.', 'nit: prefer `&str` over `&String`'],
      'Prefer `&str` over `&String`.',
    ],
    [
      'Arrays.asList(1)',
      ['`List.of` instead of `Arrays.asList`', 'Can we use List.of here?'],
      'Use `List.of` instead of `Arrays.asList`.',
    ],
    ['run()', ["Don't log file names.", 'Never log filenames.'], 'Never log filenames.'],
    ['run()', ['Never log email addresses.', "We don't log email addresses."], 'Never log email addresses.'],
    [
      'run()',
      ['Migrations must be reversible.', 'Please make this migration reversible.'],
      'Make sure migrations are reversible.',
    ],
    [
      'run()',
      ['Put queries in the repository layer.', 'Queries belong in the repository layer.'],
      'Put queries in the repository layer.',
    ],
    ['run()', [...times(2, 'Prefer ky over axios.'), ...times(2, "Don't use axios; use ky.")], 'Prefer ky over axios.'],
  ])('gives one rule that cites them all: %s, %j', async (line, bodies, rule) => {
    const { written } = await synthesize(bodies.map((body) => ({ body: String(body), line })));
    expect(written.map(({ text, evidence }) => [text, evidence.length])).toEqual([[rule, bodies.length]]);
  });

  it('takes a bare suggestion for a rule that has no backticks', async () => {
    const rules = await rulesFrom(['Use strlcpy instead of strcpy.', suggest('strcpy(a, b);', 'strlcpy(a, b, 8);')]);
    expect(rules).toEqual(['Use strlcpy instead of strcpy.']);
  });

  it.each([
    'Use `Date.now()` here.',
    'Use `Date.now()` instead of `now()`.',
    'Avoid `now()`.',
    'Use `tick()` instead of `Date.now()`.',
    'Use `now()` in tests.',
  ])('does not cite a request for something else: %s', async (other) => {
    const { candidates } = await synthesize([...times(3, 'Use `now()` instead of `Date.now()` in handlers.'), other]);
    expect(candidates[0]?.evidence).toHaveLength(3);
  });

  it('writes neither of two choices that alternate in plain words', async () => {
    const [first, second] = ['Prefer ky over axios for requests.', 'Use axios instead of ky.'];
    expect(await rulesFrom([first, second, first, second])).toEqual([]);
  });

  it.each([
    [['We moved off yarn on purpose.']],
    [["Let's not, it is slower."]],
    [['The deploy needs npm.', 'Agreed, npm it is.']],
    [['npm is installed already.', 'OK, you convinced me.']],
  ])('gives none when it is argued down: %j', async (replies) => {
    expect(await rulesFrom(times(3, { body: 'Use yarn instead of npm.', replies }))).toEqual([]);
  });

  it('does not take an OK to a promise for a concession', async () => {
    const body = 'Use yarn instead of npm.';
    expect(await rulesFrom(times(2, { body, replies: ["I'll switch tomorrow.", 'OK'] }))).toEqual([body]);
  });
});

describe('a remark about one change', () => {
  it.each([
    "Don't use the `edge` image.",
    "We don't use `oldTarget` anywhere.",
    'We try to avoid heap allocations.',
    "Don't make changes to the `Cart` type.",
    'All the `SHOP_*` variables should be prefixed with `APP` because that is our convention.',
  ])('is no rule when it is said once: %s', async (body) => {
    expect(await rulesFrom([body])).toEqual([]);
  });

  it.each(['I assume this is to avoid allocating a map?', 'Support it, otherwise `isReady` is a misleading name.'])(
    'does not raise a common request by musing: %s',
    async (body) => {
      expect(await rulesFrom(times(3, body))).toEqual([]);
    },
  );
});
