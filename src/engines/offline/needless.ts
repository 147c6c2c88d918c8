import type { Survey } from '../../checkout/survey.js';
import { isDistinctive, stanceOf, wordsIn } from './names.js';

/** What any capable agent does unasked. These count only in a rule that names no code. */
const GENERIC =
  /\b(?:(?:add|write|include|update|run)\b.{0,20}\b(?:tests?|comments?|docs|documentation)|typos?|spelling|unused|dead code|commented.out|duplicat\w+|descriptive|meaningful|readable|easy to|magic (?:numbers?|values?)|consistent\w*|surrounding|trailing (?:white ?)?spaces?|new ?line at|high quality|as \w+ as possible)\b/i;

const SCRIPT_LINTER = /eslint|biome|oxlint/;
/** What a rule is about, and the tools or settings that see to it. */
const COVERED: [rule: RegExp, setting: RegExp][] = [
  [
    /\b(?:indent\w*|tabs|spaces|spacing|white ?space|blank lines?|long lines|line length|\d+ (?:char|col)\w*|(?:single|double) quotes|semicolons?|trailing commas?)\b/i,
    /editorconfig|prettier|biome|\bblack\b|ruff|flake8|clang-format|(?:rust|go|cargo |scala)fmt|golangci|rubocop|spotless|stylua/,
  ],
  [
    /\b(?:sort|order|group)\w*\b.{0,20}\bimports\b|\bimports\b.{0,30}\b(?:sorted|order)/i,
    /isort|ruff|goimports|\bgci\b|import\/order|biome/,
  ],
  [/`var`|\buse var\b|\bof var\b|`[!=]==?`|`let`/, SCRIPT_LINTER],
  [/`(?:as )?any`/, /no-explicit-any|noExplicitAny|typescript-eslint/],
  [/`console\.\w+/, /no-?console/i],
  [/`print(?:\(\))?`/, /\bT20\d?\b|flake8-print/],
  [/\bnullptr\b/, /modernize-(?:use-nullptr|\*)|zero-as-null/],
  [/`\.?unwrap(?:\(\))?`/, /unwrap.used/],
  [
    /\bC89\b|`\/\/`|\bdeclar\w+ .*\b(?:beginning|start|top) of\b/,
    /-std=(?:c|gnu)(?:89|90)|C_STANDARD 90|-Wdeclaration-after/,
  ],
];

/** A tool counts as set up when a setting names it, or when it has a file of its own. */
export function hasSetting({ settings }: Survey, setting: RegExp): boolean {
  return settings.some(({ path, text }) => setting.test(text) || setting.test(path));
}

/** Whether a rule is generic advice, or a formatter or linter of the project sees to it. */
export function isNeedless(rule: string, survey?: Survey): boolean {
  if (!rule.includes('`') && GENERIC.test(rule)) return true;
  if (!survey) return false;
  // A linter's list of banned calls and imports names what the rule turns down.
  const banned = stanceOf(rule).unwanted.filter(isDistinctive);
  const isListed = ({ text }: { text: string }): boolean =>
    banned.some((name) => wordsIn(name).every((word) => text.includes(word)));
  return (
    survey.settings.some(isListed) ||
    COVERED.some(([about, setting]) => about.test(rule) && hasSetting(survey, setting))
  );
}
