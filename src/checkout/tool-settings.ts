import type { Passage } from './guidance.js';

// Finds the lines that say what formatters, linters and compilers check here.

const OWN_CONFIG =
  /(?:^|\/)\.?(?:editorconfig|eslintrc.*|eslint\.config\..*|oxlintrc.*|biome\.jsonc?|prettierrc.*|prettier\.config\..*|stylelintrc.*|markdownlint.*|tsconfig(?:\.base)?\.json|ruff\.toml|flake8|pylintrc|mypy\.ini|pyrightconfig\.json|isort\.cfg|clang-format|clang-tidy|rustfmt\.toml|clippy\.toml|golangci\.\w+|rubocop\.yml|swiftlint\.yml|swiftformat|detekt.*\.yml|checkstyle.*\.xml|scalafmt\.conf|php-cs-fixer.*|phpcs\.xml.*|phpstan\.neon.*|stylua\.toml|luacheckrc|shellcheckrc|yamllint.*|codespellrc|pre-commit-config\.yaml|lefthook\.yml|analysis_options\.yaml|credo\.exs)$/;
const SHARED_CONFIG = /(?:^|\/)(?:pyproject\.toml|setup\.cfg|tox\.ini|Cargo\.toml)$/;
const BUILD_OR_CI =
  /^\.github\/workflows\/|^\.(?:circleci|cirrus|gitlab-ci|travis)|^\.?ci\/|(?:^|\/)(?:package\.json|(?:GNU)?[Mm]akefile(?:\.am)?|justfile|CMakeLists\.txt|configure\.ac|meson\.build|build\.gradle(?:\.kts)?|pom\.xml|noxfile\.py)$/;
const LINT_SCRIPT =
  /(?:^|\/)(?:(?:lint|linters?|eslint-rules|eslint-plugin[^/]*)\/[^/]+|(?:[^/]*[-_.])?(?:lint\w*|code_?style)(?:[-_][^/]*)?|(?:tools?|scripts?|ci|bin|hack|contrib)\/(?:[^/]+\/)?(?:[^/]*[-_])?(?:check|verify)(?:[-_][^/]*)?)\.(?:sh|py|pl|rb|[cm]?[jt]s)$/i;
const TOOL =
  /lint|prettier|biome|ruff|flake8|\bblack\b|isort|mypy|pyright|(?:py)?codestyle|clang-(?:format|tidy)|(?:rust|go|cargo )fmt|clippy|go vet|rubocop|checkstyle|spotless|shellcheck|codespell|pre-commit|\btsc\b|diff --(?:check|exit-code)/i;
const COMPILER_FLAG = /(?<![\w-])(?:-W(?!no-|l,)[a-z]|-pedantic|-std=|-D ?warnings|\/W[34X]\b)|_STANDARD\b/;
/** Deeper files are mostly fixtures, examples or one package's own. */
const DEEPEST_CONFIG = 3;
const SCRIPT_LINES = 6;

type Line = Passage;

export function holdsToolSettings(path: string): boolean {
  const isConfig = OWN_CONFIG.test(path) || SHARED_CONFIG.test(path) || BUILD_OR_CI.test(path);
  return (isConfig && path.split('/').length <= DEEPEST_CONFIG) || LINT_SCRIPT.test(path);
}

function inToolSections(lines: Line[]): Line[] {
  let isWanted = false;
  return lines.filter(({ text }) => {
    if (/^\[[\w.:[\]"-]+\]$/.test(text)) isWanted = TOOL.test(text);
    return isWanted;
  });
}

/** Each passage is one line. Of a home-made lint script, it gives the start, which usually says what is checked. */
export function readToolSettings(path: string, source: readonly string[]): Line[] {
  const lines = source
    .map((text, index) => ({ path, line: index + 1, text: text.trim() }))
    .filter(({ text }) => /\w/.test(text));
  if (LINT_SCRIPT.test(path)) {
    return lines
      .filter(({ text }) => !/^#!|^(?:import|from|set|use) |copyright|licen[sc]e|COPYING/i.test(text))
      .slice(0, SCRIPT_LINES);
  }
  const settings = lines.filter(({ text }) => !/^(?:#|\/\/|;|dnl )/.test(text));
  if (OWN_CONFIG.test(path)) return settings;
  if (SHARED_CONFIG.test(path)) return inToolSections(settings);
  return settings.filter(({ text }) => TOOL.test(text) || COMPILER_FLAG.test(text));
}
