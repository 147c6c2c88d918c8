import { posix } from 'node:path';

/** Holds the rules that do not fit in an agent file, one file a topic. */
export const TOPIC_FOLDER = 'agent_docs';

/** A path as a person typed it, in the form used everywhere else: forward slashes, `.` for the top. */
export function normalizePath(path: string): string {
  return posix.normalize(path.trim().replaceAll('\\', '/') || '.').replace(/(?<=.)\/$/, '');
}

export function isWithin(path: string, folder: string): boolean {
  return folder === '.' || path === folder || path.startsWith(`${folder}/`);
}

export function leavesRoot(path: string): boolean {
  return /^(?:\.\.(?:\/|$)|\/|[A-Za-z]:|~(?:\/|$))/.test(path);
}

/** The path itself, then each folder above it, ending with `.`. */
export function upwardsFrom(path: string): string[] {
  const parts = path === '.' ? [] : path.split('/');
  return [...parts.map((_, dropped) => parts.slice(0, parts.length - dropped).join('/')), '.'];
}

export function isTopicFile(path: string): boolean {
  return posix.basename(posix.dirname(path)) === TOPIC_FOLDER;
}

export function foldersOf(files: Iterable<string>): Set<string> {
  const folders = new Set(['.']);
  for (const file of files) {
    const parent = posix.dirname(file);
    if (!folders.has(parent)) for (const folder of upwardsFrom(parent)) folders.add(folder);
  }
  return folders;
}

export function isGlob(scope: string): boolean {
  return /[*?{]/.test(scope);
}

/** Git puts unusual names in quotes, with their bytes in octal. */
export function unquoteGitPath(name: string): string {
  if (!/^".*"$/.test(name)) return name;
  const bytes = Buffer.from(name.slice(1, -1)).toString('latin1');
  const unescaped = bytes.replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
    code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : code === 't' ? '\t' : code,
  );
  return Buffer.from(unescaped, 'latin1').toString();
}
