import { splitStance } from '../../rulebook/wording.js';

/** What identifies a piece of code across comments: `@cache(size=2)` and `cache` have one name. */
export function nameOf(code: string): string {
  return /^[@.]?([A-Za-z_$][\w$]*(?:(?:\.|::)[\w$]+)*)!?(?:[(<].*)?;?$/.exec(code)?.[1] ?? code;
}

export function wordsIn(code: string): string[] {
  return code.match(/[A-Za-z_$][\w$]*/g) ?? [];
}

function namesIn(words: string): string[] {
  return [...new Set((words.match(/`[^`]+`/g) ?? []).map((code) => nameOf(code.slice(1, -1))))].sort();
}

/** The code that an instruction asks for, and the code that it warns against. */
export function stanceOf(text: string): { wanted: string[]; unwanted: string[] } {
  const { wanted, unwanted } = splitStance(text);
  return { wanted: namesIn(wanted), unwanted: namesIn(unwanted) };
}

/** A plain word such as `error` or `None` means something else in every comment. */
export function isDistinctive(name: string): boolean {
  return name.length >= 5 && !/\s/.test(name) && /[a-z\d][A-Z]|\w[_./]\w|\w_$|::|^(?!FALSE)[A-Z]+$/.test(name);
}

export function isName(code: string): boolean {
  return /^[A-Za-z_$][\w$]*(?:(?:\.|::)[\w$]+)*$/.test(code);
}

export function isFileName(name: string): boolean {
  return /^[\w./-]+\.(?:[a-z]{1,2}|md|mod|rst|json|ya?ml|toml|lock|[jt]sx|[ch]pp|java|txt|xml|cfg|ini|gradle)$/.test(
    name,
  );
}
