import { expect, test } from 'vitest';
import { PRACTICES } from '../../src/engines/offline/practices.js';
import { spread, surveyOf } from './checkout.js';
import { rulesFrom, times } from './history.js';

/** A request, the file it is made on, a line that follows the practice, and the project's word in the rule. */
const CASES: Record<string, [request: string, path: string, line: string, word?: string]> = {
  wipeSecrets: ['We should clear the secret key.', 'a#.c', 'explicit_bzero(key, 32);', 'explicit_bzero'],
  symbolPrefix: ['Prefix this with `shop_`.', 'a#.c', 'static int shop_add(int a) {', 'shop_'],
  branchHints: ['`unlikely()`', 'a#.c', 'if (unlikely(!p)) return;', 'unlikely'],
  unusedMarker: ['Needs `SHOP_UNUSED`.', 'a#.c', 'int f(SHOP_UNUSED int a);', 'SHOP_UNUSED'],
  sizeType: ['This should be `size_t`.', 'a#.c', 'size_t len = 0;', 'size_t'],
  twoBuilds: ['Keep this in sync with autotools.', 'CMakeLists.txt', 'project(shop)', 'configure.ac'],
  fStrings: ['Use an f-string.', 'a#.py', 'name = f"{a}"'],
  pathlib: ['Use pathlib.', 'a#.py', 'root = Path(a)'],
  typeHints: ['Missing type hints.', 'a#.py', 'def add(a: int) -> int:'],
  unionSyntax: ['PEP 604 syntax, please.', 'a#.py', 'limit: int | None = None'],
  plainPytest: ['Use plain assert.', 'test_#.py', 'assert total == 1'],
  tmpPath: ['Use `tmp_path`.', 'test_#.py', 'def test_save(tmp_path):'],
  parametrize: ['Can we parametrize this?', 'test_#.py', '@pytest.mark.parametrize("a", [1])'],
  tableTests: ['Make this table-driven.', 'a#_test.go', 't.Run(tc.name, check)'],
  testify: ['Use `require` here.', 'a#_test.go', 'require.NoError(t, err)', 'require'],
  fakeTimers: ['Use fake timers.', 'a#.test.ts', 'vi.useFakeTimers();', 'vi.useFakeTimers'],
  typeTests: ['This belongs in a test-d file.', 'a#.test-d.ts', 'expectTypeOf(cart).toBeArray();'],
  asyncAwait: ['Please use async/await.', 'a#.ts', 'await save(cart);'],
  namedExports: ['Make this a named export.', 'a#.ts', 'export const cart = [];'],
  translations: ['This should be translated.', 'a#.ts', "show(t('cart.empty'));", 't'],
  safetyComments: ['Needs a safety comment.', 'a#.rs', '// SAFETY: checked.'],
  versionNotes: ['Needs versionadded.', 'a#.rst', '.. versionadded:: 2.0', 'versionadded'],
  changeset: ['Please add a changeset.', '.changeset/#.md', 'Fix'],
  changelog: ['Needs a changelog entry.', 'a#.ts', 'run();', 'CHANGELOG.md'],
};

test.each(Object.entries(PRACTICES))('%s is written when asked for and followed', async (name, { text }) => {
  const [body, path, line, word = ''] = CASES[name];
  const survey = await surveyOf({ ...spread(5, path, `${line}\n`), 'configure.ac': '', 'CHANGELOG.md': '' });
  const rules = await rulesFrom(times(2, { body, path: path.replace('#', '0') }), survey);
  expect(rules).toEqual([`${text.replace('$1', word)}.`]);
});
