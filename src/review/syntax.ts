import { posix } from 'node:path';

// Enough of each language to tell code from comments and strings.

const SLASHES = String.raw`//.*|/\*[\s\S]*?(?:\*/|(?![\s\S]))`;
const HASH = String.raw`(?<![$\w])#.*`;
const DOUBLE = String.raw`"(?:\\.|[^"\\\n])*"`;
const SINGLE = String.raw`'(?:\\.|[^'\\\n])*'`;
/** Where a lone apostrophe is code too, as in Rust's lifetimes. */
const CHARACTER = String.raw`'(?:\\.[^'\n]{0,8}|[^'\\\n])'`;
const TRIPLE = String.raw`"""[\s\S]*?(?:"""|(?![\s\S]))|'''[\s\S]*?(?:'''|(?![\s\S]))`;
const BACKTICKS = '`(?:\\\\.|[^`\\\\])*`';

export interface Language {
  /** Matches its comments and strings. */
  noise: RegExp;
}

/** By the endings of file names. A rule from one row's files is not held against another row's. */
const LANGUAGES = new Map<string, Language>(
  Object.entries({
    'js jsx mjs cjs ts tsx mts cts vue svelte astro': [SLASHES, DOUBLE, SINGLE, BACKTICKS],
    'c h cc cpp cxx hpp hh m mm cu': [SLASHES, DOUBLE, CHARACTER],
    'java kt kts scala groovy gradle': [SLASHES, TRIPLE, DOUBLE, SINGLE],
    'py pyi pyx pxd bzl sage': [HASH, TRIPLE, DOUBLE, SINGLE],
    'rb rake ex exs': [HASH, TRIPLE, DOUBLE, SINGLE],
    'sh bash zsh ps1 pl r cmake': [HASH, DOUBLE, SINGLE],
    'css scss less': [SLASHES, DOUBLE, SINGLE],
    'cs swift dart': [SLASHES, TRIPLE, DOUBLE, SINGLE],
    'sql lua hs': ['--.*', DOUBLE, SINGLE],
    'rs zig': [SLASHES, DOUBLE, CHARACTER],
    go: [SLASHES, DOUBLE, CHARACTER, BACKTICKS],
    php: [SLASHES, HASH, DOUBLE, SINGLE],
  }).flatMap(([endings, patterns]) => {
    const language: Language = { noise: new RegExp(patterns.join('|'), 'g') };
    return endings.split(' ').map((ending) => [`.${ending}`, language] as const);
  }),
);

export function languageOf(path: string): Language | undefined {
  return LANGUAGES.get(posix.extname(path).toLowerCase());
}

const blank = (text: string): string => text.replace(/[^\n]/g, ' ');

/** The lines with their comments and strings blanked out. What a template string evaluates stays. */
export function onlyCode(lines: readonly string[], { noise }: Language): string[] {
  const text = lines.join('\n');
  // The lines may start inside a block comment.
  const inComment = noise.source.includes('\\*')
    ? ((/^(?:(?!\/\*)[\s\S])*?(?:^|\s)\*\//.exec(text) ?? /^(?:\s*\*(?: .*)?(?:\n|$))+/.exec(text))?.[0] ?? '')
    : '';
  const rest = text
    .slice(inComment.length)
    .replace(noise, (found) =>
      found.startsWith('`') ? found.replace(/(\$\{[^}]*\})|[^\n]/g, (_, code = ' ') => code) : blank(found),
    );
  return (blank(inComment) + rest).split('\n');
}
