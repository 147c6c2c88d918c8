import type { Theme } from './theme.js';

const TESTS = /test|spec|e2e/i;

export const TESTING = {
  noSleep: {
    text: 'Do not make tests wait with real sleeps; wait for the condition or control the clock',
    category: 'testing',
    faults:
      /\b(?:avoid|don't|do not|instead of|rather than|remove|no|without)\b(?: \w+){0,2} `?(?:\w+\.)?(?:sleep(?:s|ing)?|waitForTimeout)\b/i,
    asks: /\buse (?:\w+ )?fake ?timers|\bfake ?timers`? .{0,30}\bway to go/i,
    paths: TESTS,
  },
  tableTests: {
    text: 'Write similar test cases as one parameterized test',
    category: 'testing',
    asks: /\btable[ -](?:driven|tests?)\b|\bparametri[sz]e|\bparameteri[sz]ed? (?:\w+ ){0,3}tests?|\buse\b.{0,10}\b(?:it|test|describe)\.each/i,
    paths: TESTS,
    reach: 'choice',
  },
  regressionTest: {
    category: 'testing',
    asks: /\b(?:add|have|needs?|include|write|missing)\b(?: \w+){0,3} regression (?:tests?|coverage|case)|\btests?\b.{0,30}\b(?:that|which) (?:fails?|reproduces?) (?:without|before|on|the)/i,
    faults: /\btest\b.{0,20}\b(?:still pass(?:es)?\b|pass(?:es)? (?:even )?without)/i,
    text: 'Back each fix with a regression test that fails without it',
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
    unless: /\b(?:really|set the)\b/i,
    reach: 'choice',
  },
  exactAssertions: {
    text: 'Assert the exact expected value or message in tests, not just that something happened',
    category: 'testing',
    asks: /\b(?:assert|check|verify|match|compare)\w*(?: on| against| for)? the (?:exact|actual|full|entire|whole|specific) (?:error|message|msg|value|output|result|content|string)|\b(?:assert|check|verify)\w*(?: on)? the (?:error|exception) (?:message|type)/i,
    paths: TESTS,
  },
  testBehaviour: {
    text: 'Test through the public interface instead of reaching into or mocking internals',
    category: 'testing',
    faults:
      /\b(?:don't|do not|shouldn't|should not|avoid|never|not)\b(?: \w+){0,2} (?:test|mock|patch|touch|access)\w*(?: [\w']+){0,3} (?:internals?|private (?:\w+)|implementation details?)/i,
    paths: TESTS,
  },
  fewerMocks: {
    text: 'Use real objects in tests, and mock only what cannot run there',
    category: 'testing',
    faults:
      /\b(?:fewer|too many|avoid(?: using)?) mocks\b|\b(?:too much|less) mocking|\breal \w+ (?:instead of|rather than) (?:a )?mock/i,
    reach: 'choice',
  },
  separateTests: {
    text: 'Give each scenario a test of its own',
    category: 'testing',
    asks: /\b(?:split|break|make|move)\b.{0,30}\b(?:(?:two|separate|multiple|individual) (?:separate )?test(?:s| cases)|(?:a separate|its own) test(?: case)?(?! (?:file|suite|class|module)))\b/i,
    paths: TESTS,
  },
  testNames: {
    text: 'Name each test after the behaviour that it checks',
    category: 'testing',
    faults:
      /\btest(?:'s)? (?:name|title|description)\b.{0,40}\b(?:doesn't (?:match|describe|reflect)|misleading|confusing|unclear|should (?:say|describe|reflect|mention))/i,
    paths: TESTS,
  },
  temporaryFolders: {
    text: "Give tests their files through the test framework's temporary directory",
    category: 'testing',
    asks: /\buse\b.{0,10}(?:\btmp_path|\bt\.TempDir|@TempDir)/i,
  },
  addTests: {
    text: 'Add tests for the behaviour that a change adds or fixes',
    category: 'testing',
    asks: /\b(?:add|adding|needs?|missing|write|include|(?:can|could) we (?:also )?(?:have|get))\b(?: (?:an?|some|more|another|new|unit|few|couple|of|also|simple|corresponding))* (?:unit ?)?(?:tests?|test cases?|test coverage)\b(?! (?:file|util|helper|name|director|vector|data))|\b(?:good|nice|great|want) to have (?:an? |some |any )?(?:unit )?tests?\b|^do we have (?:an? |any )?tests? (?:for|with|that|here)\b|\b(?:let's|should)(?: also)? have (?:a|some)(?: additional)? tests?\b|\b(?:add|want|need)(?: an?| some)? (?:[\w-]+ )?(?:unit|specific|basic|additional) tests?\b|\bwe (?:should|need to)(?: also)? test (?:that|this|the)\b/i,
    reach: 'commonplace',
    faults:
      /\b(?:doesn't|does not) have (?:a|any) tests?\b|\b(?:is|are) (?:untested|not (?:tested|covered by (?:a |any )?tests?))|\b(?:has|have|there are) no tests?\b/i,
    unless: /\beasier to\b/i,
  },
} satisfies Record<string, Theme>;
