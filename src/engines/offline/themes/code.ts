import type { Theme } from './theme.js';

export const CODE_THEMES = {
  unusedImports: {
    text: 'Remove imports and includes that the file does not use',
    category: 'style',
    faults:
      /\b(?:unused|unnecessary|unneeded|remove(?: this| the| these)?) `?#?(?:imports?|includes?)\b|\b(?:import|include)s?`? (?:is|are|seems?) (?:now )?(?:unused|not (?:used|needed)|unnecessary)|\b(?:don't think (?:you|we) need|do we need) `<?[\w/]+\.h>?`/i,
    unless: /\b(?:looks like|otherwise)\b/i,
  },
  missingIncludes: {
    text: 'Include the header for everything that a file uses',
    category: 'style',
    asks: /\b(?:missing|add|needs?)(?: an?| the)? `?#?include\b|(?:^|\b(?:can you|should|please|need to) )(?:`#include <|include `<?[\w/]+\.h)/i,
    paths: /\.(?:[ch]|[ch]pp|cc|cu|mm?)$/,
  },
  debugOutput: {
    category: 'style',
    faults:
      /\b(?:remove|delete|drop|leftover|left[ -]over|stray|forgot\w*)\b.{0,20}(?:\bdebug(?:ging)? (?:logs?|prints?|statements?|code|output|logging)|console\.log|\bprint statements?|\bdbg!)|\bdebug(?:ging)? leftover|\bleft ?over from debugging/i,
    text: 'Do not leave debugging output in the code',
  },
  unusedCode: {
    category: 'style',
    faults:
      /^(?:[\w-]+:? ){0,2}unused\b|\b(?:is|are|seems?|looks?|appears?|now)(?: to be| now)? (?:unused|never (?:used|called|read)|no longer used|not used (?:any ?more|anywhere))|\b(?:isn't|aren't) used (?:any ?more|anywhere)|\b(?:remove|delete|drop)\b.{0,15}\bunused\b|\bdead code\b|^is (?:this|it) (?:\w+ )?(?:still )?used(?: anywhere)?\?|\bseems currently unused|\bdeclared but (?:never|not)/i,
    unless: /\b(?:if|when|even|warning)\b|\b(?:tests?|ensure)\b|\bno longer used in\b/i,
    text: 'Delete code that is unused, or that a change leaves unused',
  },
  redundantCheck: {
    category: 'style',
    faults:
      /\b(?:check|condition|branch|guard)\b.{0,25}\b(?:is|seems|looks) (?:\w+ )?redundant|\bredundant (?:\w+ )?(?:check|condition)|\b(?:is|are|'s|we) already check(?:ed)?\b|\b(?:no need|don't need) to check\b.{0,60}\b(?:already|always|again)|^(?:this|that) is redundant (?:with|because)|\bisn't (?:this|that) redundant|\bduplicate (?:call|check)\b|\bit's already done (?:in|by)/i,
    reach: 'commonplace',
    text: 'Do not repeat a check or call that earlier code already makes',
  },
  magicNumbers: {
    text: 'Use named constants instead of magic numbers and repeated literals',
    category: 'style',
    faults: /\bmagic (?:numbers?|strings?|values?|constants?)\b/i,
    asks: /\b(?:extract|move|make|define|introduce|put|pull|use|have|create|declare)\b(?: [\w`"'.-]+){0,4} (?:a |an |as |into |to |in )(?:a )?(?:named |shared |module-level |top-level )?(?:constants?|const)\b(?![ -](?:time|ref|pointer|expression))|\b(?:have|use|define) (?:named )?constants\b|\b(?:using|come from|be) a (?:named )?constant\W*$/i,
    unless: /\bmagic \w+ (?:check|and fail)|\bverify\b|\b(?:capital|upper ?case|lower ?case|bytes|output)\b/i,
  },
  hardCoded: {
    text: 'Do not hard-code values that a setting, constant or existing source can supply',
    category: 'architecture',
    faults:
      /\b(?:no|not|don't|shouldn't|never|avoid|instead of|rather than|replace(?: the)?)(?: be| use| using| the| a)? hard[ -]?cod(?:e|ed|ing)\b|\b(?:don't want to|why are we) hard[ -]?cod|\bhard-?coding\b.{0,25}\bis not an option/i,
    unless: /\bwhy not\b|\btests?\b|colou?rs?\b/i,
  },
  configurable: {
    text: 'Make values that differ between setups configurable instead of hard-coding them',
    category: 'architecture',
    asks: /\b(?:make|making|should be|be made|to be)\b(?: [\w`]+){0,3} configurable\b/i,
    reach: 'commonplace',
  },
  existingHelper: {
    category: 'architecture',
    asks: /\b(?:we (?:already )?have|there(?:'s| is| are) already) (?:an? |the |some )?(?:existing )?(?:`[^`]+` )?(?:helper|util\w*)s?\b(?! (?:call|that (?:is|was|take)))|\b(?:we already have|there(?:'s| is) already)(?: an?| the)? (?:`[^`]+`(?! in scope)|(?:function|method|hook|macro) (?:for|that|to)\b)|\b(?:re-?)?us(?:e|ing) (?:the |our |an )?(?:existing|provided) (?:`[^`]+` |\w+ )?(?:helper|util\w*|function|method|hook|macro)|\b(?:reinvent|re-?implement)ing\b|\b(?:re-?)?use (?:the|our) `[^`]+` (?:helper|util)|\buse (?:the )?`[^`]+`(?: \w+){0,2} (?:instead of|rather than) (?:manually|writing|doing|duplicating|repeating|rolling|open-coding|hand-)|\bthere(?:'s| is) an existing (?:function|helper|util\w*|method|hook)/i,
    text: 'Reuse existing helpers$1 instead of writing an equivalent',
    unless: /\binstead of `/i,
  },
  duplication: {
    text: 'Move repeated logic into one shared helper instead of copying it',
    category: 'architecture',
    faults:
      /\b(?:code|logic) duplication|\bduplicat(?:e|ed|ing|es) (?:the |this |a lot of |some )?(?:same )?(?:code|logic)|\b(?:avoid|reduce|less|remove)(?: the| some| this)? (?:duplication|repetition)|\b(?:logic|code|block) is (?:\w+ )?(?:duplicated|repeated)|\b(?:extract|factor|move|refactor|pull)\w*\b.{0,40}\b(?:shared|common|reusable) (?:helper|function|method|util)|\bDRY\b(?![ -]run)|\b(?:a lot|lots|a bit|quite a bit) of duplication|\bde-?duplicate (?:this|the) (?:logic|code)|\b(?:code|logic|block)\b.{0,20}\bduplicated\b|\bthis is (?:\w+ )?duplicated\b|\bthis code duplicates|\bthis duplication\b|\b(?:rather than|instead of) (?:duplicat|copy-?past|repeat)\w+ (?:them|it|this|the)\b/i,
    reach: 'commonplace',
  },
  smallFunctions: {
    text: 'Split long functions into smaller ones that each do one thing',
    category: 'architecture',
    faults:
      /\b(?:function|method) (?:is|has|gets?) (?:getting |become |becoming |already )?(?:too|very|quite|pretty|really|a bit) (?:long|big|large|complex)|\b(?:split|break)\w*\b.{0,30}\binto smaller (?:functions|methods)/i,
  },
  extractFunction: {
    text: 'Move a self-contained block of logic into a function of its own',
    category: 'architecture',
    asks: /\b(?:extract|factor|pull|split|move|break)\w*\b.{0,50}\b(?:in|into|to|as) (?:an? |its |their )?(?:separate|own|dedicated|small|private|helper|utility) (?:\w+ )?(?:functions?|methods?|helpers?)\b/i,
    reach: 'commonplace',
    unless: /duplicat|\bre-?use|\b(?:multiple|several|two|both) places/i,
  },
  optionsObject: {
    text: 'Group a long list of parameters into one object or struct',
    category: 'api',
    asks: /\b(?:use|pass|take|accept)(?: in)? an? (?:single )?(?:options?|config|params?) (?:object|struct|bag)\b/i,
    faults: /\b(?:too|so) many (?:\w+ )?(?:parameters|params|arguments|args)\b/i,
  },
  booleanComparison: {
    text: 'Test a boolean directly instead of comparing it with true or false',
    category: 'style',
    faults:
      /\b(?:no need (?:to|for)|don't need|avoid|redundant|unnecessary)\b.{0,20}(?:[!=]==? ?(?:true|false)\b|===`? for booleans)/i,
  },
  inferredTypes: {
    text: 'Leave out type annotations that the compiler infers',
    category: 'types',
    faults:
      /\btypes?(?: annotations?| param\w*)? (?:can|will|should) be inferred|\b(?:unnecessary|redundant|no need for(?: the| an?)?) (?:explicit )?type annotations?/i,
    reach: 'choice',
  },
  blockingCalls: {
    text: 'Keep blocking calls out of asynchronous code',
    category: 'performance',
    faults:
      /\b(?:blocks?|blocking) the (?:\w+ )?(?:event[ -]loop|(?:main|ui) thread)|\bblocking (?:call|i\/?o)\b.{0,30}\basync/i,
  },
  needlessElse: {
    text: 'Leave out `else` after a branch that returns',
    category: 'style',
    faults:
      /\b(?:no need for|don't need|drop|remove|unnecessary|redundant)(?: the| this| an)? `?else\b|\belse`?(?: block| branch)? (?:is|seems) (?:not needed|unnecessary|redundant)/i,
    unless: /#(?:else|if)|\b(?:something|anything|everything) else|\belse(?:where| if)/i,
  },
  needlessParentheses: {
    text: 'Leave out parentheses that change nothing',
    category: 'style',
    faults: /\b(?:unnecessary|redundant|extra|superfluous|unneeded|no need for)(?: the)? paren/i,
  },
  defaultValues: {
    text: 'Do not set an option to the value that it already has by default',
    category: 'style',
    faults:
      /(?:\bis|'s|\bare) (?:already the default|the default (?:value )?(?:already|anyway))|\balready defaults? to\b|^(?:nit:? )?(?:this|that)(?:'s| is) the default\b/i,
  },
  deprecateFirst: {
    text: 'Deprecate a public name before removing or changing it',
    category: 'api',
    asks: /\b(?:should|need to|must|have to|let's|please)(?: first)? deprecate\b.{0,40}\b(?:first|before|instead)|\b(?:needs?|add|leave|go through)\b.{0,12}\bdeprecation (?:warning|cycle|period|path|shim|notice)/i,
    reach: 'choice',
  },
  featureFlags: {
    text: 'Put new behaviour behind a feature flag',
    category: 'architecture',
    asks: /\b(?:be|put|gate|gated|hide|keep|guard)\b.{0,25}\bbehind (?:a|the) (?:\w+ )?(?:feature[ -]?)?(?:flag|gate|toggle)/i,
    reach: 'choice',
  },
  fileLocal: {
    text: 'Declare functions and data `static` unless another file needs them',
    category: 'style',
    asks: /\b(?:be|make|mark|marked|declare|declared)(?: it| this| these| them| as| this function)? `?static\b(?![_ ](?:assert|cast|link|lib))|^(?:nit:? )?`?static`?\W*$/i,
    paths: /\.(?:[ch]|cpp|cc)$/,
    reach: 'choice',
  },
  keepPrivate: {
    text: 'Keep functions, fields and types private unless outside code needs them',
    category: 'api',
    asks: /\b(?:(?:should|can|could) (?:\w+ ){0,2}be|make(?: [\w`]+){1,2}|keep(?: [\w`]+){1,2}|mark(?: [\w`]+){1,2}) `?(?:private|unexported|package-private|pub\(crate\))(?!\w)/i,
    faults:
      /\b(?:need|needs|have|has) to be (?:public|exported|`?pub\b).{0,20}\?|\b(?:no need|(?:don't|doesn't|does not) need) to (?:export|be (?:public|exported))\b|\bwhy (?:is|are) (?:this|these|it) (?:public|exported)/i,
    unless: /\b(?:target_|repo|key|ip|network|subnet)/i,
  },
  immutable: {
    text: 'Declare values that are never modified `$1`',
    category: 'types',
    asks: /\b(?:(?:should|can|could) (?:\w+ ){0,2}be(?: made| marked| declared)?|make(?: [\w`*]+){1,3}|mark(?: [\w`*]+){1,3}|isn't|missing|add) `?(const|final|readonly|constexpr)`?(?=[?.,!]|$| (?:here|too|as well|please|since|and|now))|^(?:nit:? )?`?(const|final|readonly|constexpr)`?\W*$/i,
    unless: /\b(?:a|class|method) `?(?:const|final)|\bi could\b/i,
  },
  narrowScope: {
    text: 'Declare variables in the narrowest scope, close to their first use',
    category: 'style',
    asks: /\b(?:limit|reduce|narrow)(?: down)? the scope of\b|\b(?:move|declare|define|put)\w*\b.{0,50}\b(?:(?:closer|close|next) to (?:where (?:it|they)|(?:its|their|the) (?:first )?us)|(?:above|before) (?:the|its) first us)|\bdeclarations?\b.{0,30}\b(?:inside|into) the (?:loop|block|branch)/i,
  },
  declarationsFirst: {
    text: 'Declare variables at the start of a block, before any statement',
    category: 'style',
    faults:
      /\bmixed declarations|\bdeclaration-after-statement|\bdeclar\w+\b.{0,30}\b(?:top|start|beginning) of (?:the|a) (?:block|function|scope)/i,
    paths: /\.[ch]$/,
    reach: 'choice',
  },
  globalState: {
    text: 'Pass state explicitly instead of keeping it in global variables',
    category: 'architecture',
    faults:
      /\b(?:avoid|not a fan of|(?:don't|do not) (?:use|like)|rather not|instead of|get rid of)\b(?: \w+){0,3} (?:globals\b|global (?:variable|state|var\b|mutable))/i,
  },
  deprecatedApi: {
    category: 'api',
    faults:
      /\b(?:use|uses|using|of|avoid) (?:the |a )?deprecated\b|(?:`|\bthis(?: \w+)?) (?:is|has been) (?:a |now )?deprecated\b/i,
    unless: /\b(?:if|mention|document|note|warn\w*|say that|until|when|once)\b/i,
    text: 'Do not use deprecated APIs',
    reach: 'choice',
  },
  compatibility: {
    text: 'Keep public interfaces and defaults backward compatible',
    category: 'api',
    faults:
      /\b(?:this|that|it)(?: change)?(?:'s| is| would be| will be| seems like| looks like) (?:\w+ )?a breaking change|\b(?:isn't|is) (?:this|that) a breaking change|\bbreaks? backwards?[ -]compat|\b(?:this|that)(?:'ll| will| would)(?: probably)? (?:be|introduce) a (?:major )?breaking change|\bbreak(?:s|ing)? (?:\w+ )?backwards?[ -]compat|\b(?:introduces|makes this|(?:'d|would) be(?: a problem and)?) a (?:\w+-)?breaking change|\b(?:breaks|breaking(?: \w+ and)?) (?:backwards?\W)?compat[ai]bility|\bcompatibility is broken|\bbreak(?:s|ing)? (?:any )?existing (?:users|code|clients|callers|configs?)/i,
    asks: /\b(?:keep|maintain|preserve|ensure|retain)\b.{0,30}\bbackwards?[ -]compat/i,
    unless: /\b(?:heads up|indicates|changelog|note|mention|but)\b|^to keep\b|\bintentional|\bacceptable/i,
    reach: 'commonplace',
  },
  enums: {
    text: 'Use an enum for a fixed set of values instead of strings or flags',
    category: 'types',
    asks: /\b(?:use|using|be|make (?:this|it)|introduce|define|prefer) an enum\b/i,
    unless: /\b(?:instead of|than) (?:\w+ )?an enum/i,
  },
  anyType: {
    text: 'Give values a precise type instead of `any`',
    category: 'types',
    faults:
      /\b(?:avoid|no|not|don't|remove|instead of|than|get rid of|why)\b(?: \w+){0,3} `(?:as )?any`|`(?:as )?any`.{0,25}\b(?:unnecessary|avoided)|\bavoid (?:using )?(?:the )?any(?: type|\W*$)/i,
    paths: /\.(?:[cm]?tsx?|vue|svelte)$/,
  },
  casts: {
    text: 'Get the types right instead of adding casts or type assertions',
    category: 'types',
    faults:
      /\b(?:avoid|remove|get rid of|without|instead of|why (?:is|do we need|the)|unnecessary|(?:don't|do not) need|no need (?:for|to))(?: \w+){0,2} (?:type[ -]?)?(?:cast(?:s|ing)?\b|type assertions?|`as`)|\b(?:cast|type assertion)\b.{0,15}\b(?:unnecessary|(?:not|n't) (?:be )?(?:needed|necessary))|\bis (?:this|the) cast (?:\w+ )?(?:needed|necessary)/i,
    unless: /\bcasting away/i,
  },
  suppressions: {
    text: 'Fix the cause instead of silencing the linter or type checker',
    category: 'types',
    faults:
      /\b(?:avoid|remove|don't|do not|why|instead of|rather than|get rid of)\b.{0,30}(?:ts-ignore|ts-nocheck|eslint-disable|type: ?ignore|noqa|nolint|pylint: ?disable|SuppressWarnings|#pragma warning)/i,
    unless: /ts-expect-error/,
  },
  typeHints: {
    text: 'Add type annotations to the parameters and return values of new functions',
    category: 'types',
    asks: /\b(?:add|missing|needs?|include|provide)\b(?: \w+){0,2} (?:type[ -]?(?:hints?|hinting|annotations?)|return types?|typings?)\b/i,
  },
  sizeType: {
    text: 'Use `size_t` for sizes, counts and indices',
    category: 'types',
    asks: /\b(?:use|be|make (?:it|this)|introduce|prefer|to)(?: an?| type)? `size_t`|`size_t` is the (?:correct|right)/i,
  },
  sizeOf: {
    text: 'Take the size of a buffer with `sizeof` instead of repeating the number',
    category: 'correctness',
    asks: /\b(?:use|do|using|prefer)(?: `\w+` or)? `?sizeof\b/i,
    unless: /\b(?:instead of|than) (?:\w+ )?`?sizeof/i,
  },
  hoist: {
    text: 'Move work that does not change between iterations out of the loop',
    category: 'performance',
    asks: /\b(?:move|hoist|pull|compute|compile|do|create|lift|define)\w*\b.{0,60}\b(?:out(?:side)?(?: of)?|before) (?:the|this) (?:\w+ )?loop\b/i,
  },
  preallocate: {
    text: 'Reserve capacity up front when the final size of a collection is known',
    category: 'performance',
    asks: /\bpre-?allocate\b|\b(?:use|call|add|can|could|should)\b.{0,15}(?:[`.]reserve\b|\breserve (?:upfront|up front|capacity|space)|with_capacity)/i,
  },
  allocations: {
    category: 'performance',
    faults:
      /\b(?:avoid|avoids|save|saves|unnecessary|needless|extra|no need to)\b(?: \w+){0,3} `?(?:re-?)?(?:allocat(?:ions?|ing|e)|clon(?:e|es|ing)|copying|copies)\b|\b(?:unnecessary|avoid (?:a|the|this)|extra) copy\b/i,
    unless: /\bcopy(?:ing)?[ -/](?:and |& )?past|\bcode\b/i,
    text: 'Avoid needless allocations and copies',
  },
  inlineStyles: {
    text: 'Style components through classes or the theme, not inline styles',
    category: 'style',
    faults: /\b(?:avoid|no|not|don't|remove|instead of)\b.{0,20}\binline (?:styl|css)/i,
    reach: 'choice',
  },
  themeColours: {
    text: "Take colours from the theme's variables instead of hard-coding them",
    category: 'style',
    faults: /\bhard-?cod\w+ (?:\w+ )?colou?rs?\b|\bhard coded colou?rs/i,
    asks: /\buse (?:\w+ ){0,2}(?:design tokens?|theme (?:colou?rs?|variables?|tokens?)|colou?r (?:variables?|tokens?))/i,
    reach: 'choice',
  },
} satisfies Record<string, Theme>;
