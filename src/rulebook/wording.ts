const FILLER = new Set(
  `a an the and or of to in on for with at by as is are be it its that this from when all any every each always
  please should must use using prefer instead rather than not no never don t do avoid over so you your we`.split(/\s+/),
);
const CODE = /`[^`]+`/g;
const FORBIDS = /^(?:never|avoid|do not|don['’]t|no)\b/i;
const CONTRAST = /\b(?:instead of|rather than|in place of|not|never|over|avoid|don['’]t)\b/i;

/** The words without what a formatter may change: wrapping, escapes and the choice of emphasis marks. */
export function comparable(text: string): string {
  const neutral = (part: string): string => (part.startsWith('`') ? part : part === '*' ? '_' : '');
  return text
    .replace(/`[^`]*`|\\(?=[^\w\s]|_)|\*/g, neutral)
    .replace(/\s+/g, ' ')
    .trim();
}

function maskCode(text: string): string {
  return text.replace(CODE, (code) => 'x'.repeat(code.length));
}

/** The instruction without the reason that follows its colon or dash. */
export function instructionOf(text: string): string {
  const masked = maskCode(text);
  const end = masked.search(/: | — | -- /);
  // A short opening such as "In tests: ..." is a scope, not the instruction.
  return end >= 0 && masked.slice(0, end).split(' ').length > 2 ? text.slice(0, end) : text;
}

/** Joins an instruction and its reason into a bullet's words. */
export function withReason(instruction: string, reason?: string | null): string {
  const words = reason?.trim() ? `${instruction.trim().replace(/\.$/, '')}: ${reason.trim()}` : instruction.trim();
  return /[.!?]$/.test(words) ? words : `${words}.`;
}

export function keywords(text: string): Set<string> {
  const words = text.toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? [];
  const stems = words
    .filter((word) => !FILLER.has(word))
    .map((word) => word.replace(/(?<=\p{L}{3})(?:ing|ed|es|s|e)$/u, ''));
  // Code made of punctuation alone, such as `===`, would otherwise leave no trace.
  return new Set([...stems, ...(text.match(/`[^`\p{L}\p{N}]+`/gu) ?? [])]);
}

/** The code that an instruction names, in a form that ignores order. */
export function codeOf(text: string): string {
  return [...keywords(instructionOf(text).match(CODE)?.join(' ') ?? '')].sort().join(' ');
}

function dice(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  let shared = 0;
  for (const word of a) if (b.has(word)) shared++;
  return shared && (2 * shared) / (a.size + b.size);
}

/** From 0 to 1: how much of their vocabulary two wordings share. */
export function resemblance(a: string, b: string): number {
  return dice(keywords(a), keywords(b));
}

/** Splits an instruction into what it asks for and what it warns against. */
export function splitStance(instruction: string): { wanted: string; unwanted: string } {
  const replaced = /^replace (.+?) (?:with|by) (.+)$/i.exec(instruction);
  if (replaced) return { wanted: replaced[2] ?? '', unwanted: replaced[1] ?? '' };
  const masked = maskCode(instruction);
  const start = FORBIDS.test(masked) ? 0 : masked.search(CONTRAST);
  if (start < 0) return { wanted: instruction, unwanted: '' };
  const turn = masked.slice(start).search(/[;,.] (?:but |and )?(?:use|prefer|call|instead)\b|; |, and \w+ /i);
  const end = turn < 0 ? instruction.length : start + turn;
  return { wanted: instruction.slice(0, start) + instruction.slice(end), unwanted: instruction.slice(start, end) };
}

interface Meaning {
  all: Set<string>;
  /** The code it asks for, or else the code it forbids. */
  code: Set<string>;
  isSequence: boolean;
  wanted: Set<string>;
  unwanted: Set<string>;
}

// Every candidate is compared with every rule, so each wording is analysed once.
const meanings = new Map<string, Meaning>();

function meaningOf(text: string): Meaning {
  let meaning = meanings.get(text);
  if (!meaning) {
    const instruction = instructionOf(text);
    const { wanted, unwanted } = splitStance(instruction);
    meaning = {
      all: keywords(instruction),
      code: keywords((wanted.match(CODE) ?? unwanted.match(CODE))?.join(' ') ?? ''),
      isSequence: /\b(?:before|after|then|inside|into)\b/i.test(maskCode(wanted)),
      wanted: keywords(wanted),
      unwanted: keywords(unwanted),
    };
    meanings.set(text, meaning);
  }
  return meaning;
}

function forbidsWhatIsWanted(a: Meaning, b: Meaning): boolean {
  return [...a.unwanted].some((word) => !a.wanted.has(word) && b.wanted.has(word) && !b.unwanted.has(word));
}

/** Whether two rules give the same instruction. "Use A, not B" and "Use B, not A" do not. */
export function saysTheSame(first: string, second: string): boolean {
  const [a, b] = [meaningOf(first), meaningOf(second)];
  const shared = dice(a.all, b.all);
  if (shared < 0.5 || forbidsWhatIsWanted(a, b) || forbidsWhatIsWanted(b, a)) return false;
  if (a.code.size === 0 || b.code.size === 0) return shared >= 0.75;
  const sameCode = dice(a.code, b.code);
  // "Call A before B" is not "Call B before A".
  if (sameCode === 1 && a.isSequence && [...a.code].join() !== [...b.code].join()) return false;
  return sameCode === 1 ? shared >= 0.6 : sameCode > 0.5 && shared >= 0.8;
}
