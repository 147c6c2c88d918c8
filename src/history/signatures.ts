import { splitLines } from './markdown-lines.js';

/** Agents whose name no person has, so that the name alone is a signature. */
const PRODUCTS =
  'claude code|codex|copilot|chatgpt|gpt-\\d|gemini|cursor|qwen|kimi code|opencode|openhands|aider|cline|windsurf|' +
  'kiro|roo code|kilo code|amazon q|coderabbit|devin ai';
const NAMES = `${PRODUCTS}|claude|devin|jules|junie|amp|goose|ai|llm|coding agent`;
/** What may follow a name, as in "Claude Opus 5.5 (1M context)" or "Qwen Code /review". */
const DETAILS =
  '(?: (?:code|cli|agent|assistant|bugbot|opus|sonnet|haiku|fable|pro|flash|review|[/$][\\w-]+|v?\\d[\\w.-]*|\\([^()]*\\)))*';
const VENDOR = '(?:(?:an?|my|github|openai|google|anthropic) )?';
const AGENT = `${VENDOR}(?:${NAMES})(?:[.\\d-][\\w.-]*)?${DETAILS}`;
const SUBJECT = '(?:(?:this )?(?:(?:code )?review comment|comment|review|reply|response|message) (?:was |is )?)?';
const VERB = '(?:auto-?|automatically |co-)?(?:generated|written|authored|drafted|posted|sent|created|made|reviewed)';
const FOR_WHOM = '(?:,? (?:on behalf of \\S+(?: \\S+)?|on \\S+ behalf|for @\\S+)|[;,] reviewed by .*)?';

/** Each must match a whole line. A sentence that goes on is a person talking about an agent. */
const SIGNATURE = new RegExp(
  `^(?:[—–-]+ ?)?(?:${[
    `${SUBJECT}${VERB}[ -](?:with|by|using|via):? ${AGENT}(?: (?:via|using|with) ${AGENT})?${FOR_WHOM}`,
    `${SUBJECT}ai[ -]generated(?: review)?(?: comment| reply)?${FOR_WHOM}`,
    `(?<=[—–] ?|-- ?)(?:.{1,60} )?via ${AGENT}`,
    `(?<=[—–] ?|-- ?)(?=${VENDOR}(?:${PRODUCTS}))${AGENT}`,
  ].join('|')})[.!]?$`,
);
const ROBOT_PREFIX = new RegExp(`^${AGENT}${FOR_WHOM}(?::|$)`);
const NAMES_AN_AGENT = new RegExp(`(?<![a-z])(?:${NAMES})(?![a-z])`, 'i');
const ROBOT = /🤖|:robot:/;
const LONGEST_SIGNATURE = 300;
/** A session link or a request for feedback may follow the signature. */
const CLOSING_LINES = 3;

/** In lower case and without links, tags, emphasis, emoji or enclosing brackets. Code keeps its backticks. */
function plainWords(line: string): string {
  return line
    .toLowerCase()
    .replace(/\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/<!--|-->|<[^<>]*>|[*_]|\p{Extended_Pictographic}|\uFE0F/gu, ' ')
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/^[([](.*)[)\]]$/, '$1');
}

function isSignature(line: string): boolean {
  // After a robot emoji, a signature may share its line with the comment.
  const [before = '', after] = line.split(ROBOT).map((part) => plainWords(part.slice(0, LONGEST_SIGNATURE)));
  if (after === undefined) return SIGNATURE.test(before);
  return before === '' ? SIGNATURE.test(after) || ROBOT_PREFIX.test(after) : SIGNATURE.test(after || before);
}

/** Whether a comment opens or closes with a line such as "Generated with Claude Code". */
export function isSignedByAgent(body: string): boolean {
  if (!NAMES_AN_AGENT.test(body)) return false;
  let isInAlert = false;
  const lines = splitLines(body)
    .map(({ text, isCode }) => {
      const isQuote = /^\s*>/.test(text);
      // GitHub's `> [!NOTE]` boxes look like quotes, but are the writer's own words.
      isInAlert = isQuote && (isInAlert || /^\s*> ?\[!\w+\]/.test(text));
      const words = isInAlert ? text.replace(/^\s*> ?(?:\[!\w+\])?/, '') : text;
      return { words: words.trim(), isOwn: !isCode && (isInAlert || !isQuote) };
    })
    .filter(({ words }) => !/^[-_*]*$/.test(words));
  return lines.some(({ words, isOwn }, index) => {
    const isAtEdge = index === 0 || index >= lines.length - CLOSING_LINES;
    // As in "Please remove this footer:".
    const isIntroduced = lines[index - 1]?.words.endsWith(':');
    return isOwn && isAtEdge && !isIntroduced && isSignature(words);
  });
}
