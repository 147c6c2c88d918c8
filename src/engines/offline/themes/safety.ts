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
    unless: /\b(?:is|be|more|make it) clear\b|clearly|clearer|clear ?text/i,
    paths: /\.(?:[ch]|[ch]pp|cc|rs|go|zig|java|cs)$/,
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
      /\bswallow\w*\b.{0,25}\b(?:errors?|exceptions?|failures?)|\b(?:errors?|exceptions?)\b.{0,20}\bswallowed|\b(?:don't|do not|not|shouldn't|never|avoid|instead of|rather than|why)\b(?: \w+){0,3} (?:silently (?:ignor|fail|discard)|fail\w* silently|ignor(?:e|ing) (?:the |this |an |all )?(?:errors?|exceptions?))/i,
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
  },
  noPanic: {
    text: 'Handle or return errors instead of panicking',
    category: 'errors',
    faults:
      /\b(?:don't|do not|shouldn't|should not|never|avoid|instead of|rather than|let's not|rather not)\b(?: \w+){0,2} `?\.?(?:panic(?:king|s)?|unwrap(?:s|ping)?)\b(?!_)/i,
    unless: /\b(?:expect|unreachable|assert)\b/i,
  },
  wrapErrors: {
    text: 'Wrap errors with context, and keep the original error as the cause',
    category: 'errors',
    asks: /\bwrap (?:the |this |these )?(?:original |underlying )?(?:err|errors?)\b|\buse `?%w|\b(?:preserve|keep|include|chain) the (?:original|underlying) (?:error|exception)/i,
  },
  errorMessages: {
    text: 'Write error messages that say what went wrong and name the value involved',
    category: 'errors',
    asks: /\b(?:more (?:descriptive|helpful|informative|specific|meaningful|useful|actionable)|better|clearer|descriptive|meaningful|helpful) (?:error|exception) messages?|\b(?:error|exception) messages?\b.{0,30}\b(?:more (?:descriptive|helpful|informative|specific|useful)|should (?:include|say|mention|tell))|\b(?:include|add|mention|print)\b.{0,40}\b(?:in|to) the (?:error|exception) message/i,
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
  },
  nullChecks: {
    text: 'Check for a missing value before using something that can be null',
    category: 'correctness',
    asks: /\b(?:add|missing|needs?)\b(?: \w+){0,2} `?(?:null|nil|none)`?[ -](?:pointer )?check|\b(?:should|need to|please) check (?:for|if|that|whether)\b.{0,40}\b(?:null|nil)\b/i,
    commonplace: true,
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
    unless: /\b(?:issue|pr|dialog|modal|window|timing|side.channel)\b/i,
  },
  noSleep: {
    text: 'Do not make tests wait with real sleeps; wait for the condition or control the clock',
    category: 'testing',
    faults:
      /\b(?:avoid|don't|do not|instead of|rather than|remove|no|without)\b(?: \w+){0,2} `?(?:\w+\.)?(?:sleep(?:s|ing)?|waitForTimeout)\b/i,
    asks: /\buse (?:\w+ )?fake ?timers|\bfake ?timers`? .{0,30}\bway to go/i,
    paths: /test|spec|e2e/i,
  },
  tableTests: {
    text: 'Cover similar cases with one parameterized test instead of several copies',
    category: 'testing',
    asks: /\btable[ -](?:driven|tests?)\b|\bparametri[sz]e|\bparameteri[sz]ed? (?:\w+ ){0,3}tests?|\buse\b.{0,10}\b(?:it|test|describe)\.each/i,
    paths: /test|spec/i,
  },
  regressionTest: {
    text: 'Add a regression test that fails without the fix',
    category: 'testing',
    asks: /\b(?:add|have|needs?|include|write|missing)\b(?: \w+){0,3} regression (?:tests?|coverage|case)|\btests?\b.{0,30}\b(?:that|which) (?:fails?|reproduces?) (?:without|before|on|the)/i,
    faults: /\btest\b.{0,20}\b(?:still pass(?:es)?\b|pass(?:es)? (?:even )?without)/i,
  },
  failureTests: {
    text: 'Test error paths and edge cases, not only the happy path',
    category: 'testing',
    asks: /\b(?:add|have|needs?|include|missing|also|be)\b.{0,25}\b(?:negative tests?|tests?(?: cases?)?\b.{0,25}\b(?:(?:edge|corner|error|failure|negative) (?:cases?|paths?)|invalid|fails when))|\b(?:test|cover) (?:the |some )?(?:edge|corner|error|failure) (?:cases?|paths?)/i,
  },
  integrationTests: {
    text: 'Cover changed behaviour with an $1 test as well',
    category: 'testing',
    asks: /\b(?:add|adding|have|needs?|write|include)\b(?: \w+){0,3} (integration|e2e|end-to-end) tests?\b/i,
  },
  addTests: {
    text: 'Add tests for the behaviour that a change adds or fixes',
    category: 'testing',
    asks: /\b(?:add|adding|needs?|missing|write|include|(?:can|could) we (?:also )?(?:have|get))\b(?: (?:an?|some|more|another|new|unit|few|couple|of|also|simple|corresponding))* (?:unit ?)?(?:tests?|test cases?|test coverage)\b(?! (?:file|util|helper|name|director|vector|data))/i,
    commonplace: true,
  },
} satisfies Record<string, Theme>;
