import type { Category } from '../../rulebook/topics.js';

/**
 * A choice that differs between projects, and that reviewers ask for too tersely to quote. The sentence is ours. A
 * project gets it only if its reviewers ask for it and its checkout shows that it has made this choice.
 */
export interface Practice {
  /** `$1` stands for the project's own word: what `follows` captures most often, or the path that `file` finds. */
  text: string;
  category: Category;
  /** A sentence that asks for it. If it captures a word, that must be the project's. */
  asks: RegExp;
  /** The files that it is about. */
  paths?: RegExp;
  /** A line that follows it. Git searches for this too, so it takes no flags. */
  follows?: RegExp;
  /** A line that breaks it. A suggestion block that turns such a line into one that follows asks for the practice. */
  breaks?: RegExp;
  /** A file that must exist, and have changed lately. */
  file?: RegExp;
  /** A tool setting that makes the rule needless. */
  enforcedBy?: RegExp;
}

const C = /\.(?:[ch]|[ch]pp|cc|cxx)$/;
const PYTHON = /\.(?:py|pyi|pyx)$/;
const SCRIPT = /\.(?:[cm]?[jt]sx?|vue|svelte)$/;

export const PRACTICES: Record<string, Practice> = {
  wipeSecrets: {
    text: 'Clear local variables that hold secret data before returning, on error paths too; use `$1` for buffers, not `memset`',
    category: 'security',
    asks: /\bzeroi[sz]e|\b(?:clear|wip|eras|cleans|scrub)\w*\b.{0,30}\b(?:secret|sensitive|private key)|\b(?:secrets?|sensitive)\b.{0,40}\b(?:cleared|wiped|erased|zeroed)|\b(?:should|could|must|need to)\b.{0,60}(?:memclear|cleanse|bzero)/i,
    paths: C,
    follows: /\b(\w*(?:memclear|cleanse|explicit_bzero|secure_?(?:erase|zero)|zeroize)\w*)\(/,
  },
  symbolPrefix: {
    text: 'In C code, start the names of functions with `$1`, even static ones',
    category: 'naming',
    asks: /\bprefix(?:ed)?\b[\w ]{0,30} with (?:an? )?`(\w+?)_*`|`(\w+?)_*` prefix/i,
    paths: C,
    follows: /^\s*static [\w *]*?[ *](_*[A-Za-z\d]+_)\w+\(/,
    breaks: /^\s*static [\w *]*?[ *]\w+\(/,
  },
  branchHints: {
    text: 'In C code, wrap the conditions of error checks and other rare branches in `$1()`',
    category: 'performance',
    asks: /`\w*unlikely(?:\(.*\))?`/i,
    paths: C,
    follows: /\bif ?\((\w*(?:unlikely|UNLIKELY))\(/,
  },
  unusedMarker: {
    text: 'In C code, mark parameters and variables that are unused on purpose with `$1`',
    category: 'style',
    asks: /\b(?:[Uu]se|[Aa]dd|[Nn]eeds?|[Mm]ark\w*|[Mm]issing|unused)\b.{0,30}\b\w*UNUSED\w*/,
    paths: C,
    follows: /\b((?:\w+_)?UNUSED(?:_VAR|_PARAM)?)\b/,
    breaks: /^\s*\(void\) ?\w+;/,
  },
  sizeType: {
    text: 'In C and C++ code, use `$1` rather than `int` for sizes, lengths and indices',
    category: 'types',
    asks: /\b(?:use|be|make (?:it|this)|prefer)(?: an?| type)? `(\w*size_t|idx_t)`/i,
    paths: C,
    follows: /\b(\w*size_t|idx_t) \w*(?:len|length|size|count|index|idx)\b/,
    breaks: /\bint \w*(?:len|length|size|count|index|idx)\b/,
  },
  twoBuilds: {
    text: 'When you change an option, flag or target in the CMake build, make the same change in the Autotools build (`$1`), and the other way round',
    category: 'build',
    asks: /\b(?:consistent|same|in sync|equivalent|also|match\w*|mirror\w*)\b.{0,50}\b(?:autotools|autoconf|configure)\b/i,
    paths: /CMakeLists\.txt$|\.cmake$/,
    file: /^configure\.ac$/,
  },
  fStrings: {
    text: 'In Python code, format strings with f-strings rather than `%` or `.format()`',
    category: 'style',
    asks: /\b(?:use|using|prefer|be|to)(?: an?)? f-?strings?\b|^f-?strings?(?: please)?\W*$/i,
    paths: PYTHON,
    follows: /\bf["'].*\{/,
    breaks: /["'](?: % [\w(]|\.format\()/,
    enforcedBy: /pyupgrade|flynt|\bUP(?:03[12]|\b)/,
  },
  pathlib: {
    text: 'In Python code, handle file paths with `pathlib` rather than `os.path`',
    category: 'style',
    asks: /\b(?:use|using|prefer|with) `?pathlib\b/i,
    paths: PYTHON,
    follows: /\bPath\(/,
    breaks: /\bos\.path\./,
    enforcedBy: /\bPTH\b/,
  },
  typeHints: {
    text: 'Give new Python functions type annotations, for the return value too',
    category: 'types',
    asks: /\b(?:add|missing|needs?|include)\b(?: \w+){0,2} (?:type[ -]?(?:hints?|annotations?)|return types?)\b/i,
    paths: /^(?!.*test).*\.py$/,
    follows: /^\s*(?:async )?def .*\) ->/,
    breaks: /^\s*(?:async )?def .*\):/,
    enforcedBy: /disallow.untyped.defs|strict ?= ?true|\bANN\b/i,
  },
  unionSyntax: {
    text: 'In Python annotations, write `X | None` and `X | Y` rather than `Optional` and `Union`',
    category: 'types',
    asks: /\| None`?(?: \w+)? (?:instead of|rather than|over)\b|\bPEP.?604\b/i,
    paths: PYTHON,
    follows: /(?::|->) [\w.[\], ]+ \| None\b/,
    breaks: /\b(?:Optional|Union)\[/,
    enforcedBy: /pyupgrade|\bUP(?:007|045|\b)/,
  },
  plainPytest: {
    text: 'Write Python tests in the style of pytest, with plain `assert` rather than the assertion methods of `unittest`',
    category: 'testing',
    asks: /\bpytest`?(?: \w+)? (?:instead of|rather than|over) `?unittest|\b(?:use|prefer) (?:plain|bare) `?assert/i,
    paths: /test.*\.py$/,
    follows: /^\s*assert /,
    breaks: /\bself\.assert[A-Z]/,
    enforcedBy: /\bPT(?:009)?\b/,
  },
  tmpPath: {
    text: "In Python tests, create files under pytest's `tmp_path` fixture rather than with `tempfile`",
    category: 'testing',
    asks: /\btmp_path\b/,
    paths: /test.*\.py$/,
    follows: /\btmp_path\b/,
    breaks: /\btempfile\./,
  },
  parametrize: {
    text: 'Write test cases that differ only in their data as one test with `pytest.mark.parametrize`',
    category: 'testing',
    asks: /\bparamete?ri[sz](?:e|ed|ing)\b/i,
    paths: /test.*\.py$/,
    follows: /\bmark\.parametrize\(/,
  },
  tableTests: {
    text: 'Write Go test cases that differ only in their data as one table-driven test, with `t.Run` for each row',
    category: 'testing',
    asks: /\btable[ -](?:driven|tests?)\b/i,
    paths: /_test\.go$/,
    follows: /\bt\.Run\(\w+\.\w+,/,
  },
  testify: {
    text: "In Go tests, check results with testify's `$1` package rather than `t.Fatal` or `t.Error`",
    category: 'testing',
    asks: /\btestify\b|\buse (?:the )?`?(require|assert)\b/i,
    paths: /_test\.go$/,
    follows: /\b(require|assert)\.[A-Z]\w+\(t,/,
    breaks: /\bt\.(?:Fatal|Error)f?\(/,
  },
  fakeTimers: {
    text: 'In tests that depend on time, use `$1` and advance the clock instead of really waiting',
    category: 'testing',
    asks: /fake ?timers|advanceTimers/i,
    paths: SCRIPT,
    follows: /\b((?:vi|jest|sinon)\.useFakeTimers)\(/,
  },
  typeTests: {
    text: 'Put tests that only check types in `*.test-d.ts` or `*.test-d.tsx` files, apart from the tests that run',
    category: 'testing',
    asks: /\btest-d\b/,
    paths: SCRIPT,
    file: /\.test-d\.tsx?$/,
  },
  asyncAwait: {
    text: 'Write asynchronous code with `async` and `await` rather than chains of `.then()`',
    category: 'style',
    asks: /\b(?:use|using|prefer|to|with) `?async`? ?(?:\/|and|-) ?`?await\b/i,
    paths: SCRIPT,
    follows: /\bawait /,
    breaks: /\.then\(/,
    enforcedBy: /prefer-await-to-then/,
  },
  namedExports: {
    text: 'Use named exports, not default exports',
    category: 'style',
    asks: /\bnamed exports?\b|\b(?:no|avoid|don't use) default exports?\b/i,
    paths: SCRIPT,
    follows: /^\s*export (?:async )?(?:function|class|const) /,
    breaks: /^\s*export default /,
    enforcedBy: /no-?default-?export/i,
  },
  translations: {
    text: 'Pass text that users see through `$1()` instead of hard-coding it, so that it can be translated',
    category: 'style',
    asks: /\bbe (?:translat(?:ed|able)|locali[sz](?:ed|able))\b(?! (?:in)?to)|\b(?:use|add|missing|needs?)(?: \w+){0,2} (?:i18n|translations?|locali[sz]ation)\b/i,
    follows: /(?<![\w.])((?:i18n\.|I18n\.|\$)?t|tr|_|__|gettext|localize)\(["']/,
    enforcedBy: /no-literal-string|no-untranslated/,
  },
  safetyComments: {
    text: 'Explain why each `unsafe` block is sound in a `// SAFETY:` comment above it',
    category: 'documentation',
    asks: /\bsafety`? comment/i,
    paths: /\.rs$/,
    follows: /\/\/ SAFETY:/,
    enforcedBy: /undocumented.unsafe.blocks/,
  },
  versionNotes: {
    text: 'In the documentation of a new public feature, name the release that brings it with `$1`',
    category: 'documentation',
    asks: /(versionadded|@since)\b/,
    follows: /(versionadded|@since)\b/,
  },
  changeset: {
    text: 'Add a changeset in `.changeset/` for every change that users of a published package will notice',
    category: 'process',
    asks: /\b(?:add|needs?|missing|include|create)(?: an?| the)? changeset/i,
    file: /^\.changeset\//,
  },
  changelog: {
    text: 'Add an entry to `$1` for every change that users will notice',
    category: 'process',
    asks: /\b(?:add|needs?|missing|deserves?|warrants?)(?: an?| the)? `?change ?log|\b(?:add|mention)\w*\b.{0,30}\b(?:to|in) (?:the )?`?change ?log|\bupdate (?:the )?`?change ?log/i,
    paths: /^(?!.*change)/i,
    file: /^(?:changelog|changes)(?:\.\w+)?$/i,
  },
};
