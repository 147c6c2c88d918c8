import { describe, expect, it } from 'vitest';
import { spread, surveyOf } from './checkout.js';
import { rulesFrom, suggest, synthesize, times } from './history.js';

const inC = (body: string, line = 'run();') => ({ body, line, path: 'src/cart.c' });
const inPython = (body: string) => ({ body, path: 'shop/cart.py' });
const calls = (name: string, files = 3, pattern = 'src/use#.ts') => spread(files, pattern, `${name}(a);\n`.repeat(3));

describe("a reviewer's sentence", () => {
  const rule = 'Use `toCents` instead of `parseInt`.';
  const policy = 'We always use `toCents` for prices.';

  it('is written when recent code follows it, whatever older code does', async () => {
    const survey = await surveyOf(calls('toCents'), calls('parseInt', 9, 'src/old#.ts'));
    expect(await rulesFrom(times(2, rule), survey)).toEqual([rule]);
  });

  it.each([
    ['recent code does otherwise', { ...calls('toCents'), ...calls('parseInt', 3, 'src/new#.ts') }],
    ['its helper is gone', {}],
    ['its helper is deprecated', { ...calls('toCents'), 'src/money.ts': '// toCents is deprecated.\n' }],
    ['a linter bans the same', { ...calls('toCents'), '.eslintrc.json': '"no-restricted-globals": ["parseInt"]' }],
  ])('is held back, and not retired, when %s', async (_, files) => {
    const { written, candidates } = await synthesize(times(4, rule), await surveyOf(files));
    expect(written).toEqual([]);
    expect(candidates).toMatchObject([{ text: rule, retired: undefined }]);
  });

  it('is held back when a recognised tool covers its subject', async () => {
    const remarks = times(2, 'Never use `var`.');
    expect(await rulesFrom(remarks, await surveyOf({}))).toEqual(['Never use `var`.']);
    expect(await rulesFrom(remarks, await surveyOf({ 'eslint.config.js': 'export default [];' }))).toEqual([]);
  });

  it("needs one pull request only if it is a reviewer's policy that the code confirms", async () => {
    const survey = await surveyOf(calls('toCents'));
    expect(await rulesFrom([policy], survey)).toEqual(['Always use `toCents` for prices.']);
    expect(await rulesFrom([policy])).toEqual([]);
    expect(await rulesFrom([{ body: policy, role: 'outsider' }], survey)).toEqual([]);
    expect(await rulesFrom(['Use `toCents` for the total here.'], survey)).toEqual([]);
  });
});

describe("a team's custom that names no code", () => {
  const custom = "We don't use abbreviations for column names.";

  it('is written from one telling, with its reason', async () => {
    const remarks = [custom, 'We try to avoid opening a connection for each row because pool slots are scarce.'];
    expect(await rulesFrom(remarks, await surveyOf(calls('run')))).toEqual([
      'Do not use abbreviations for column names.',
      'Avoid opening a connection for each row: pool slots are scarce.',
    ]);
  });

  it.each([
    ['is only a wish', 'We should never use abbreviations for column names.'],
    ['says neither where nor why', 'We usually avoid deep nesting.'],
    ['compares with something unsaid', 'We usually set lower limits in staging.'],
    ['is told by an outsider', { body: custom, role: 'outsider' as const }],
    ['is about a folder that is gone', { body: custom, path: 'legacy/cart.ts' }],
  ])('is left out when it %s', async (_, remark) => {
    expect(await rulesFrom([remark], await surveyOf(calls('run')))).toEqual([]);
  });
});

describe("a guide's sentence", () => {
  const guide = [
    '## Style',
    '* Prices must go through `toCents` (see #12).',
    '* Migration scripts should never import live models.',
    '* Log lines should start with a lowercase letter.',
    '* Always call `oldRound` for taxes.',
    '* This should use `toCents` as well.',
  ].join('\n');

  it('is quoted when reviewers have to ask for it, if it stands alone and its code is alive', async () => {
    const survey = await surveyOf({ 'CONTRIBUTING.md': guide, ...calls('toCents') });
    const remarks = ['`toCents`?', "Don't import live models in migration scripts.", ...times(2, '`oldRound`?')];
    expect(await rulesFrom(remarks, survey)).toEqual([
      'Prices must go through `toCents`.',
      'Migration scripts should never import live models.',
    ]);
  });
});

describe('a helper', () => {
  const money = (comment: string) => ({ 'src/money.ts': `${comment}\nexport function formatMoney(cents) {}\n` });
  const asked = ['`formatMoney`?', 'There is already `formatMoney` for that.'];

  it.each([
    [money("/** Formats a price in the shop's currency. */"), 'src/money.ts'],
    [{ 'money.py': `def formatMoney(cents):\n    """Format a price in the shop's currency."""\n` }, 'money.py'],
    [{ 'money.go': "// formatMoney formats a price in the shop's currency.\nfunc formatMoney() {}\n" }, 'money.go'],
  ])('is worded by its own doc comment: %j', async (files, path) => {
    expect(await rulesFrom(asked, await surveyOf({ ...files, ...calls('formatMoney') }))).toEqual([
      `Use \`formatMoney\` (in \`${path}\`) to format a price in the shop's currency.`,
    ]);
  });

  it.each([
    ['has no doc comment', money('')],
    ['has a catch', money('/** Formats a price without checking its sign. */')],
    ["is not the project's own", {}],
  ])('gets no rule if it %s', async (_, files) => {
    expect(await rulesFrom(asked, await surveyOf({ ...files, ...calls('formatMoney') }))).toEqual([]);
  });

  it('replaces another call when suggestions say so and recent code agrees', async () => {
    const remarks = [
      suggest('console.log(order);', 'logger.info(order);'),
      suggest('console.log(1)', 'logger.info(1)'),
    ];
    expect(await rulesFrom(remarks, await surveyOf(calls('logger.info')))).toEqual([
      'Use `logger.info` instead of `console.log`.',
    ]);
    const mixed = await surveyOf({ ...calls('logger.info'), ...calls('console.log', 3, 'src/new#.ts') });
    expect(await rulesFrom(remarks, mixed)).toEqual([]);
  });

  it('tells assertion macros apart by where the code uses them', async () => {
    const survey = await surveyOf({
      'src/check.h': '#define SHOP_ASSERT(c)\n#define CHECK(c)\n',
      ...calls('SHOP_ASSERT', 2, 'src/a#.c'),
      ...calls('CHECK', 2, 'tests/a#.c'),
    });
    const inTests = { body: 'Missing `CHECK`.', path: 'tests/a0.c' };
    expect(await rulesFrom([...times(2, inC('Add `SHOP_ASSERT(n > 0)`.')), inTests, inTests], survey)).toEqual([
      'Assert the preconditions and invariants of internal code with `SHOP_ASSERT`.',
      'In tests, check return values and results with `CHECK`.',
    ]);
  });

  it('points to a file whose helpers are overlooked', async () => {
    const survey = await surveyOf({
      'test/helpers.ts': 'export function fakeUser() {}\nexport function fakeCart() {}\n',
      ...spread(2, 'test/#.ts', 'fakeCart(fakeUser());\n'),
    });
    expect(await rulesFrom(['Could use `fakeUser`.', 'We already have `fakeCart`.'], survey)).toEqual([
      'Before writing a test helper, look for one in `test/helpers.ts`, such as `fakeUser` or `fakeCart`.',
    ]);
  });
});

describe('a practice', () => {
  const fStrings = spread(6, 'shop/a#.py', 'name = f"{a}"\n');
  const remarks = [inPython('Please use an f-string.'), suggest('x = "%s" % a', 'x = f"{a}"', 'shop/cart.py')];

  it('is written when reviewers ask, in words or by suggestion, and the code follows it', async () => {
    expect(await rulesFrom(remarks, await surveyOf(fStrings))).toEqual([
      'In Python code, format strings with f-strings rather than `%` or `.format()`.',
    ]);
  });

  it.each([
    ['the code is mixed', spread(3, 'shop/b#.py', 'name = "%s" % a\n')],
    ['a tool enforces it', { '.pre-commit-config.yaml': '- id: pyupgrade\n' }],
  ])('is left out when %s', async (_, files) => {
    expect(await rulesFrom(remarks, await surveyOf({ ...fStrings, ...files }))).toEqual([]);
  });

  it('outweighs old code of unknown age once five pull requests ask', async () => {
    const mixed = spread(8, 'shop/a#.py', 'name = f"{a}"\nname = "%s" % a\nname = "%d" % b\n'.repeat(3));
    const shallow = { ...(await surveyOf({}, mixed)), recent: undefined };
    expect(await rulesFrom(times(4, remarks[0]), shallow)).toEqual([]);
    expect(await rulesFrom(times(5, remarks[0]), shallow)).toHaveLength(1);
    expect(await rulesFrom(times(5, remarks[0]), await surveyOf(mixed))).toEqual([]);
  });

  it('needs one pull request only if old code follows it too', async () => {
    const everywhere = spread(8, 'shop/a#.py', 'name = f"{a}"\n'.repeat(3));
    const old = spread(8, 'shop/b#.py', 'name = "%s" % a\n');
    expect(await rulesFrom([remarks[0]], await surveyOf(everywhere))).toHaveLength(1);
    expect(await rulesFrom([remarks[0]], await surveyOf(everywhere, old))).toEqual([]);
  });

  it('is not asked for by a comment that waves it off', async () => {
    expect(await rulesFrom(times(3, inPython('No need to use an f-string.')), await surveyOf(fStrings))).toEqual([]);
  });

  it("takes the project's own word, which reviewers must share", async () => {
    const survey = await surveyOf(spread(6, 'src/a#.c', 'static int shop_add(int a) {\n'));
    expect(await rulesFrom(times(2, inC('This needs a `shop_` prefix.')), survey)).toEqual([
      'In C code, start the names of functions with `shop_`, even static ones.',
    ]);
    expect(await rulesFrom(times(2, inC('This needs a `cart_` prefix.')), survey)).toEqual([]);
  });

  it('names a file only if it still changes', async () => {
    const [asked, log] = [times(2, 'Please add a changelog entry.'), { 'CHANGES.rst': '1.0\n' }];
    expect(await rulesFrom(asked, await surveyOf(log))).toEqual([
      'Add an entry to `CHANGES.rst` for every change that users will notice.',
    ]);
    expect(await rulesFrom(asked, await surveyOf({}, log))).toEqual([]);
  });
});
