import type { Theme } from './theme.js';

export const LAYOUT = {
  trailingSpace: {
    text: 'Leave no trailing whitespace',
    category: 'style',
    faults: /\btrailing (?:white ?)?spaces?\b|\b(?:white ?)?spaces? at (?:the )?end of (?:the |this )?line/i,
    unless: /\b(?:trim|strip|input|string|pars)/i,
  },
  finalNewline: {
    text: 'End every file with a newline',
    category: 'style',
    faults:
      /\b(?:new ?line|line break) at (?:the )?(?:end of (?:the |this )?file|eof)|\b(?:missing|add|needs?) (?:an? |the )?(?:ending|final|trailing|eof) new ?line/i,
    unless: /\b(?:remove|extra|output|print)/i,
  },
  strayBlankLine: {
    text: 'Do not add stray or doubled blank lines',
    category: 'style',
    faults:
      /\b(?:unnecessary|unneeded|extra|extraneous|stray|spurious|superfluous|double|redundant|remove|drop|delete)(?: the| this| these| that)?(?: extra)? (?:(?:blank|empty) lines?|new ?lines?)\b|\bone (?:empty|blank) line is enough/i,
    unless: /\b(?:strip|trim|print|string|output)/i,
  },
  separatingBlankLine: {
    text: 'Separate blocks and definitions with a blank line',
    category: 'style',
    asks: /\b(?:add|missing|needs?|insert|leave|put)(?: an?| one)? (?:blank|empty) lines?\b|\b(?:blank|empty|new) ?line (?:between|before|after)\b/i,
    reach: 'commonplace',
    unless: /\b(?:dropping|seems to add|adds|no obvious)\b/i,
  },
  spacesNotTabs: {
    text: 'Indent with spaces, not tabs',
    category: 'style',
    asks: /\bspaces,? (?:instead of|rather than|not|over) tabs\b|\btabs? (?:to|->|with) spaces\b/i,
    faults: /^(?:nit:? )?(?:please )?(?:no|(?:don't|do not) use|avoid|remove(?: the)?) tabs\b(?! (?:in|on|from) the)/i,
    question: 'tabs or spaces',
    reach: 'choice',
  },
  tabsNotSpaces: {
    text: 'Indent with tabs, not spaces',
    category: 'style',
    asks: /\buse tabs,? (?:instead of|rather than|not|for indent)/i,
    question: 'tabs or spaces',
    reach: 'choice',
  },
  indentation: {
    text: 'Indent new code the same way as the code around it',
    category: 'style',
    faults:
      /^(?:\w+:? ){0,2}(?:(?:de|un)?indent|indentation|indenting)\W*$|\b(?:weird|wrong|odd|off|bad|inconsistent|incorrect|strange|broken|fix(?: the)?|missing|extra) indent|\bindent(?:ation|ing)?\b.{0,30}\b(?:is|looks|seems) (?:\w+ ){0,2}(?:off|wrong|different|weird|inconsistent|broken|odd)|^nit: indentation/i,
    unless: /\b(?:no|less|avoid|extra level|level of)\b/i,
  },
  spaceAfterKeyword: {
    text: 'Put a space between a keyword such as `if` or `for` and its opening parenthesis',
    category: 'style',
    asks: /\bspac(?:e|es|ing) (?:after|between) (?:the )?(?:keywords?|`?(?:if|for|while|switch)\b)/i,
    unless: /\b(?:no|without|extra) spac/i,
    paths: /\.(?:[ch]|[ch]pp|cc|java|[jt]sx?|cs|kt|php|scala)$/,
    reach: 'choice',
  },
  spaceAroundOperators: {
    text: 'Put spaces around binary operators and after commas',
    category: 'style',
    asks: /\bspac(?:e|es|ing) (?:around (?:the )?(?:\w+ )?(?:operators?|`?[=+]`?)|after (?:the |each )?commas?)/i,
    unless: /\b(?:no|without|extra) spac/i,
  },
  starWithName: {
    text: 'Attach the `*` of a pointer declaration to the name, not the type',
    category: 'style',
    question: 'pointer star',
    reach: 'choice',
  },
  starWithType: {
    text: 'Attach the `*` of a pointer declaration to the type, not the name',
    category: 'style',
    question: 'pointer star',
    reach: 'choice',
  },
  quotes: {
    text: 'Write string literals in $1 quotes',
    category: 'style',
    asks: /\b(?:use|prefer) (single|double)[ -]quot/i,
    unless: /\b(?:or|escap\w+|shell|variables?|sql|json)\b/i,
    question: 'quotes',
    reach: 'choice',
  },
  trailingComma: {
    text: 'End multi-line lists with a trailing comma',
    category: 'style',
    asks: /\b(?:add|missing|needs?|use)(?: an?| the)? trailing commas?/i,
    reach: 'choice',
  },
  braces: {
    text: 'Put braces around the body of every `if` and loop, even a single statement',
    category: 'style',
    asks: /\b(?:add|use|missing|needs?|always|put)\b.{0,12}\b(?:curly )?braces\b|^(?:nit:? )?(?:curly )?braces\W*(?:please)?$/i,
    unless: /initiali|string|import/i,
    reach: 'choice',
  },
  lineLength: {
    text: 'Wrap long lines to the width that the rest of the file keeps',
    category: 'style',
    faults:
      /\blines? (?:is |are |gets? |seems? )?(?:a bit |way |getting |very )?too long|\b(?:very|overly|avoid|break(?: up)?|wrap|split)(?: the| this| these)? long lines?|\b(?:wrap|break|exceeds?|limit|over|under)\b.{0,25}\b(?:72|79|80|88|100|120) (?:char|col)|\bline (?:length|width) limit/i,
    unless: /\b(?:name|string|message|value)s?\b/i,
    reach: 'choice',
  },
  alphabetical: {
    text: 'Keep sorted lists, such as imports and entries, in alphabetical order',
    category: 'style',
    asks: /\balphabeti[sz]e|\b(?:keep|sort|order|put|place|list|add|should|please|nit|maintain)\w*\b.{0,50}\balphabetical|^alphabetical/i,
    reach: 'choice',
    unless: /\bsorts\b/i,
  },
  formatter: {
    text: 'Format changed files with `$1`',
    category: 'style',
    asks: /\b(?:run|apply|format\w* (?:\w+ ){0,2}(?:with|using)) `?(gofmt|goimports|gofumpt|rustfmt|cargo fmt|clang-format|prettier|black|ruff format|isort|ktlint|scalafmt|stylua|dart format|mix format|terraform fmt|(?:make|(?:npm|pnpm|yarn)(?: run)?) (?:fmt|format))\b/i,
    reach: 'choice',
  },
  caseStyle: {
    category: 'naming',
    asks: /\b(?:use|prefer|be|stick (?:to|with)|follow|in)(?: \w+ and)? `?((?:snake|camel|pascal|kebab)[ _-]?cas(?:e|ing))\b/i,
    unless: /\b(?:instead of|than|not|why|avoid)(?: \w+)? `?(?:snake|camel|pascal|kebab)|\bbut\b/i,
    text: 'Write names in $1, as the surrounding code does',
    question: 'case of names',
    reach: 'choice',
  },
  upperCaseConstants: {
    text: 'Write the names of constants in upper case',
    category: 'naming',
    asks: /\b(?:upper[ _-]?case|all[ -]caps|screaming\w*)\b.{0,30}\bconstants?\b|\bconstants?\b.{0,30}\b(?:upper[ _-]?case|all[ -]caps|screaming)/i,
  },
  prefix: {
    text: 'Give new names the `$1` prefix, as related names have',
    category: 'naming',
    asks: /\bprefix(?:ed)?\b[\w ]{0,30} with (?:an? )?`([\w$.:-]{1,30})`|\b(?:needs?|add|missing|use|have)(?: an?| the)? `([\w$.:-]{1,30})` prefix/i,
    unless: /\b(?:or|missing the `[A-Z][a-z]+`|header|url|path|string)\b/i,
    reach: 'choice',
  },
  suffix: {
    text: 'Give new names the `$1` suffix, as related names have',
    category: 'naming',
    asks: /\bsuffix(?:ed)?\b[\w ]{0,30} with (?:an? )?`([\w$.:-]{1,30})`|\b(?:needs?|add|missing|use|have)(?: an?| the)? `([\w$.:-]{1,30})` suffix/i,
    reach: 'choice',
  },
  abbreviations: {
    text: 'Spell names out instead of abbreviating them',
    category: 'naming',
    faults:
      /\b(?:avoid|no|don't|do not|not)\b.{0,20}\babbreviat|\b(?:avoid|don't use|no|instead of) (?:\w+ )?(?:single|one)[ -](?:letter|char\w*) (?:var|name)|\bdon't (?:add|use) abreviat|\b(?:single|one)[ -]letter (?:variable|name)s? (?:is|are) /i,
  },
  positiveNames: {
    text: 'Name booleans for the positive case, so that no condition is a double negative',
    faults: /\b(?:avoid|not have|no)\b.{0,12}\b(?:double negati|negat(?:ive|ed)"? (?:boolean|flag|name))/i,
    category: 'naming',
  },
  booleanNames: {
    text: 'Start the names of booleans with a word such as `is` or `has`',
    asks: /\bbool(?:ean)?s?\b.{0,50}\b(?:with|prefix) ["`]?(?:is|has)["`]?(?: or\b|\/|\W*$)|\bprefix booleans? with ["`]?is\b/i,
    reach: 'choice',
    category: 'naming',
  },
  descriptiveNames: {
    text: 'Give variables, functions and files names that say specifically what they hold or do',
    category: 'naming',
    asks: /\b(?:more (?:descriptive|meaningful|specific|explicit)|descriptive|meaningful|clearer) (?:\w+ )?nam(?:e|es|ing)\b|\b(?:re)?nam(?:e|es|ed|ing)\b.{0,50}\bmore (?:descriptive|meaningful|specific)|\b(?:a |find a |use a )better name\b|` is (?:a bit )?more descriptive\b|\b(?:re)?nam(?:e|ing)\b.{0,70}\b(?:(?:for|to improve) (?:clarity|readability)|to (?:clarify|be (?:a bit )?clearer|make (?:it|\w+ \w+) clear)|more (?:clear|precise|accurate|explicit))|\bnam(?:e|ing) (?:should|could|can) (?:reflect|describe|say|be (?:improved|clearer|better))|\bname (?:this|it) better|\bimprove the nam|\b(?:sensible|slightly better|more verbose) name\b|^better nam(?:e|ing)\b/i,
    faults:
      /\bnam(?:e|ing)\b.{0,30}\b(?:is|seems|feels|sounds) (?:a (?:bit|little) |too |very |pretty |quite |rather )*(?:vague|generic|ambiguous|misleading|confusing|unclear)|\b(?:vague|misleading|confusing|ambiguous) (?:\w+ )?name\b|(?:isn't|not) a (?:good|great) name|\ba bad name\b|\bnot a (?:meaningful|descriptive) name|\bwhy (?:a |such a )?generic name|\bname\b.{0,45}\b(?:doesn't|does not) (?:\w+ )?(?:explain|describe|reflect|convey|sound accurate)|\b(?:bad|unclear|(?:too|really|very|a) generic|poor)(?: variable| function| method)? name\b|\bnot a good \w+ name|\bname (?:is (?:a )?bit )?confusing|\bconfused (?:with|by) (?:the )?nam/i,
    reach: 'commonplace',
  },
  consistentNames: {
    text: 'Name new things the way the existing code names the same concept',
    category: 'naming',
    asks: /\b(?:re)?nam(?:e|es|ed|ing)\b.{0,60}\b(?:for consistency|consistent with|to match (?:the )?(?:other|existing))|\bconsistent (?:nam(?:e|es|ing)|terminology)|\buse the same (?:name|term)|\bfollow\w* (?:\w+ ){0,3}nam(?:e|ing) (?:convention|pattern)|\b(?:re)?nam(?:e|ing)\b.{0,60}\bto (?:align with|follow (?:our|the|other))|\b(?:for consistency|to be (?:more )?consistent)\b.{0,60}\b(?:re)?nam(?:e|ing)\b|\bfollow (?:the|other) naming\b/i,
    reach: 'commonplace',
    faults: /\bnaming\b.{0,15}\b(?:inconsisten|not following)|\binconsistent naming/i,
    unless: /^do we want\b|\bclear we use/i,
  },
  importsAtTop: {
    category: 'style',
    asks: /\b(?:move|put|place|keep)\b.{0,25}\bimports?\b.{0,25}\btop\b|\bimports? (?:should (?:be|go) )?(?:\w+ )?(?:at|to|on) (?:the )?top/i,
    faults: /\b(?:avoid|no|don't (?:use|do)) (?:inline|local|function-level) imports/i,
    text: 'Put imports at the top of the file',
  },
  wildcardImports: {
    text: 'Import names explicitly instead of with a wildcard',
    category: 'style',
    faults: /\b(?:avoid|no|not|don't|remove)\b.{0,20}\b(?:wildcard|star|glob) imports?/i,
  },
  earlyReturn: {
    text: 'Return early instead of nesting the main logic inside a condition',
    category: 'style',
    asks: /\b(?:use|prefer|do|could|can|should|let's|maybe|just|nit|about|consider|please)\b.{0,30}\b(?:early[ -](?:return|exit)s?|(?:return|exit|continue)(?:ing)? early|guard clauses?)|^(?:early return|return early)|\b(?:reduce|less|avoid)(?: the| some| deep| a level of)? (?:nesting|indent)/i,
  },
  nestedTernary: {
    text: 'Do not nest ternary expressions',
    category: 'style',
    faults: /\bnested ternar/i,
  },
} satisfies Record<string, Theme>;
