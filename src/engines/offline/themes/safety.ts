import type { Theme } from './theme.js';

export const SAFETY = {
  secretsInLogs: {
    text: 'Keep secrets and personal data out of logs and error messages',
    category: 'security',
    faults:
      /\b(?:don't|do not|never|not|shouldn't|avoid)\b(?: \w+){0,2} (?:log|logging|print|printing)\b.{0,40}\b(?:secrets?|passwords?|tokens?|credentials?|api keys?|sensitive|pii)\b|\b(?:leak|expos)\w*\b.{0,30}\b(?:secrets?|passwords?|credentials?|sensitive|pii)\b.{0,30}\blogs?\b/i,
  },
  secretsInCode: {
    text: 'Never commit credentials; read them from the environment or a secret store',
    category: 'security',
    faults:
      /\bhard-?cod\w+ (?:\w+ )?(?:secrets?|passwords?|credentials?|api keys?)|\b(?:don't|do not|never) commit\b.{0,20}\b(?:secrets?|passwords?|credentials?|keys?|tokens?)\b/i,
  },
  wipeSecrets: {
    text: 'Clear secret data from memory once it is no longer needed',
    category: 'security',
    asks: /\bzeroi[sz]e|\b(?:clear|wip|eras|cleans|scrub)\w*\b.{0,30}\b(?:secret|sensitive|private key|key material)|\b(?:secrets?|sensitive)\b.{0,40}\b(?:cleared|wiped|erased|zeroed)|\b(?:should|could|must|need to)(?: also)? \w*(?:memclear|cleanse|bzero|secure_?(?:erase|zero))/i,
    unless:
      /\b(?:is|be|more|make it) clear\b|clearly|clearer|clear ?text|\bzeroizes\b|\bfunctions zeroize|\bused to\b/i,
    paths: /\.(?:[ch]|[ch]pp|cc|rs|go|zig|java|cs)$/,
    reach: 'choice',
  },
  queryParameters: {
    text: 'Pass values to SQL as bound parameters, never by building the query string',
    category: 'security',
    faults: /\bsql injection/i,
    asks: /\buse (?:a )?(?:parameteri[sz]ed quer|prepared statement|bound param)/i,
  },
  swallowedErrors: {
    text: 'Do not swallow errors; handle, log or return them',
    category: 'errors',
    faults:
      /\bswallow\w*\b.{0,25}\b(?:errors?|exceptions?|failures?)|\b(?:errors?|exceptions?)\b.{0,20}\bswallowed|\b(?:don't|do not|not|shouldn't|never|avoid|instead of|rather than|why)\b(?: \w+){0,3} (?:silently (?:ignor|fail|discard)|fail\w* silently|ignor(?:e|ing) (?:the |this |an |all )?(?:errors?|exceptions?))|\b(?:not|shouldn't|don't think we should)(?: be)? silently fail|\bsilently\b.{0,15}\brather than (?:fail|rais|throw)/i,
    unless: /\b(?:should|can|could|just|to) swallow|\bwhy not\b/i,
  },
  broadCatch: {
    text: 'Catch the specific exceptions that can occur, not every exception',
    category: 'errors',
    faults:
      /\b(?:bare|broad|blanket) `?(?:except|catch)|\b(?:don't|do not|avoid|not) catch(?:ing)? (?:all |every |a |the )?(?:generic |base )?`?(?:exceptions?|throwable)`?(?:\W*$| here)/i,
    asks: /\bcatch\w*\b.{0,20}\bspecific (?:exception|error)|\bmore specific exception\b.{0,20}\bcatch/i,
  },
  checkResults: {
    text: 'Check the result of every call that can fail',
    category: 'errors',
    asks: /\b(?:check|handle)(?: the| its| this| for)? (?:return (?:value|code)s?|returned error|`?err`?\b)|\breturn (?:value|code)s? (?:should|must|needs to) be checked|\bmissing error (?:check|handling)/i,
    faults:
      /\b(?:unchecked|ignored) (?:return value|error)|\b(?:return value|error) is (?:not checked|ignored|unchecked)/i,
    unless: /\btests?\b/i,
  },
  assertionEffects: {
    text: 'Keep side effects out of assertions, which a build may leave out',
    category: 'correctness',
    faults:
      /\bassert\w*`?\b.{0,25}\bside[ -]effects?|\bside[ -]effects?\b.{0,20}\b(?:in|inside|within) (?:an? |the )?`?assert/i,
    unless: /\b(?:no|free|without|mock)\b/i,
  },
  noPanic: {
    text: 'Handle or return errors instead of panicking',
    category: 'errors',
    faults:
      /\b(?:don't|do not|shouldn't|should not|never|avoid|instead of|rather than|let's not|rather not)\b(?: \w+){0,2} `?\.?(?:panic(?:king|s)?|unwrap(?:s|ping)?)\b(?!_)/i,
    unless: /\b(?:expect|unreachable|assert)\b|\bforce[ -]unwrap/i,
  },
  wrapErrors: {
    text: 'Wrap errors with context, and keep the original error as the cause',
    category: 'errors',
    asks: /\bwrap (?:the |this |these )?(?:original |underlying )?(?:err|errors?)\b|\buse `?%w|\b(?:preserve|keep|include|chain) the (?:original|underlying) (?:error|exception)/i,
  },
  errorMessages: {
    text: 'Write error messages that say what went wrong and name the value involved',
    category: 'errors',
    asks: /\b(?:more (?:descriptive|helpful|informative|specific|meaningful|useful|actionable)|better|clearer|descriptive|meaningful|helpful) (?:error|exception) messages?|\b(?:error|exception) messages?\b.{0,30}\b(?:more (?:descriptive|helpful|informative|specific|useful)|should (?:include|say|mention|tell))|\b(?:include|add|mention|print)\b.{0,40}\b(?:in|to) the (?:error|exception) message|\bimprove the error message/i,
    faults:
      /\berror message\b.{0,30}\b(?:confusing|unclear|misleading|cryptic|hard to understand|not (?:very )?(?:helpful|clear))/i,
  },
  logger: {
    text: 'Report through the logger instead of printing',
    category: 'errors',
    asks: /\b(?:use|using|prefer)\b.{0,20}\b(?:logger|logging|log)\b.{0,30}\b(?:instead of|rather than|not|over)\b.{0,12}(?:\bprint|console\.|System\.out|std::cout)/i,
    faults: /\b(?:don't|do not|avoid|no) (?:use |using )?`?print(?:ln|f)?\b.{0,40}\blogg/i,
  },
  logLevel: {
    text: 'Log routine events at debug level',
    category: 'errors',
    asks: /\b(?:be|use|make (?:this|it)|to|at)(?: an?)? `?debug`?(?:[ -](?:level|log\w*)\b| instead|\W*$)/i,
    unless:
      /\b(?:hard\w*|easier|easy|difficult|how|trying|able|want|need|used?|order|us|time|\w+ful) to debug|\bthan\b/i,
    reach: 'choice',
  },
  nullChecks: {
    text: 'Check for a missing value before using something that can be null',
    category: 'correctness',
    asks: /\b(?:add|missing|needs?)\b(?: \w+){0,2} `?(?:null|nil|none)`?[ -](?:pointer )?check|\b(?:should|need to|please) check (?:for|if|that|whether)\b.{0,40}\b(?:null|nil)\b/i,
    reach: 'commonplace',
  },
  overflow: {
    text: 'Guard arithmetic on sizes and counts against integer overflow',
    category: 'correctness',
    faults:
      /\b(?:possible|potential|risk of)(?: an?)?(?: integer)? overflow|\b(?:can|could|may|might) (?:this |it )?overflow\b/i,
    paths: /\.(?:[ch]|[ch]pp|cc|rs|go|zig|java|cs|kt|scala|sol)$/,
  },
  releaseResources: {
    text: 'Release files, connections and memory on every path, error paths included',
    category: 'correctness',
    faults:
      /\b(?:this|it|that|we) (?:will |would |could |can |may )?leaks?\b(?!.{0,30}\b(?:secret|info|data|implementation|detail|abstraction|timing|key|token|into|to)\b)|\bis never (?:closed|freed|released)|^(?:\w+ )?(?:memory|resource) leak/i,
    asks: /\buse (?:a )?(?:try-with-resources|context manager)|\b(?:should|need to|must|forgot to|missing) (?:`?defer )?(?:close|free)\b/i,
    unless: /\b(?:issue|pr|dialog|modal|window|timing|side.channel|paren\w*|brackets?|braces?|quotes?|tags?)\b/i,
  },
  sharedState: {
    text: 'Guard state that threads or tasks share against concurrent access',
    category: 'correctness',
    faults:
      /\b(?:is|isn't|is not|are not|aren't)(?: this| it)? (?:not )?thread[ -]?safe\?|(?:\bnot|n't) thread[ -]?safe|\b(?:is|there's|has|introduces?|causes?|potential|possible)(?: an?)?(?: potential| possible)? (?:data race|race condition)/i,
    reach: 'commonplace',
    unless: /\bcomment\b/i,
  },
  timeouts: {
    text: 'Give network calls and waits a timeout',
    category: 'correctness',
    asks: /\b(?:add|needs?|missing|set)(?: an?| some)? (?:\w+ )?timeout\b(?! (?:to|of) \d)/i,
    reach: 'commonplace',
    unless: /\b(?:tests?|increase|why|setTimeout|regressions?)\b/i,
  },
} satisfies Record<string, Theme>;
