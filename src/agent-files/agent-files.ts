import { posix } from 'node:path';
import type { Layout, Rulebook } from '../rulebook/rule.js';
import { isTopicFile, isWithin, TOPIC_FOLDER, upwardsFrom } from '../workspace/paths.js';
import { HOME_FOLDER } from '../workspace/workspace.js';
import { type AgentFile, readAgentFile } from './agent-file.js';
import { AGENT_FILENAMES } from './agents.js';
import { FileProblem } from './fence.js';
import { caseTwinOf, leadsTo, resolvePath, statOf } from './resolve-path.js';

export interface Output extends Layout {
  also: readonly string[];
  /** Whether `output.exclude` matches a path. */
  isExcluded?(path: string): boolean;
}

export function outsideSparseCheckout(path: string): FileProblem {
  return new FileProblem(
    path,
    1,
    'the sparse checkout leaves this file out',
    'Add its folder with `git sparse-checkout add`, then run again.',
  );
}

/** The repository's agent files as they were when first read. Links to one file give the same object. */
export class AgentFiles {
  private readonly byPath = new Map<string, AgentFile>();
  private readonly byAlias = new Map<string, AgentFile>();
  /** The words of the rules on record, by file. */
  private readonly recorded = new Map<string, string[]>();
  /** Broken files among those that `scan` read. */
  readonly problems: FileProblem[] = [];

  constructor(
    readonly root: string,
    readonly output: Output,
    private readonly notCheckedOut: ReadonlySet<string> = new Set(),
  ) {}

  all(): AgentFile[] {
    return [...this.byPath.values()];
  }

  open(path: string): AgentFile {
    const known = this.byAlias.get(path);
    if (known) return known;
    const real = resolvePath(this.root, path);
    const folder = posix.dirname(path);
    const file = this.byPath.get(real) ?? this.read(real, isTopicFile(path) ? posix.dirname(folder) : folder);
    this.byPath.set(real, file);
    this.byAlias.set(path, file);
    return file;
  }

  /** Reads a real path without making it one of `all`. */
  read(path: string, location: string): AgentFile {
    const file = readAgentFile(this.root, path, location, this.recorded.get(path));
    return this.notCheckedOut.has(path) ? { ...file, obstacle: outsideSparseCheckout(path) } : file;
  }

  pathFor(location: string): string {
    return posix.join(location, this.output.filename);
  }

  exists(location: string): boolean {
    return statOf(this.root, this.pathFor(location)) !== undefined || this.notCheckedOut.has(this.pathFor(location));
  }

  /** Whether creating this file would reach into a folder that a sparse checkout leaves out. */
  isOutsideCheckout(path: string): boolean {
    return this.notCheckedOut.size > 0 && !statOf(this.root, posix.dirname(path));
  }

  /** False if the config excludes the folder, or a new agent file would be outside the checkout or clash with a name in another case. */
  canHost(location: string): boolean {
    const path = this.pathFor(location);
    if (location !== this.output.root && this.output.isExcluded?.(path)) return false;
    return (this.exists(location) || !this.isOutsideCheckout(path)) && !caseTwinOf(this.root, path);
  }

  /** Whether a symlink with an agent file's name leads here. */
  isLinkedTo(file: AgentFile): boolean {
    return [this.output.filename, ...AGENT_FILENAMES].some((name) => {
      const path = posix.join(file.location, name);
      return path !== file.path && statOf(this.root, path)?.isSymbolicLink() && leadsTo(this.root, path, file.path);
    });
  }

  /** Opens every file that may hold rules: those on record, and those among `listed` with an agent file's name. */
  scan(rulebook: Rulebook, listed: readonly string[]): void {
    const { root, filename } = this.output;
    for (const { file = '', text } of rulebook.rules)
      this.recorded.set(file, [...(this.recorded.get(file) ?? []), text]);
    const names = [filename, rulebook.layout?.filename];
    const isNestedProject = (path: string): boolean =>
      upwardsFrom(posix.dirname(path)).some(
        (folder) => folder !== '.' && statOf(this.root, `${folder}/${HOME_FOLDER}`),
      );
    const found = listed.filter((path) => {
      const isTopic = path.endsWith('.md') && posix.dirname(path) === posix.join(root, TOPIC_FOLDER);
      return (isTopic || names.includes(posix.basename(path))) && isWithin(path, root) && !isNestedProject(path);
    });
    const needed = new Set([this.pathFor(root), ...rulebook.rules.flatMap((rule) => rule.file ?? [])]);
    // A link is opened before its target, so that the target speaks for the link's folder.
    for (const path of new Set([this.pathFor(root), ...found.sort(), ...needed])) {
      try {
        this.open(path);
      } catch (error) {
        if (!(error instanceof FileProblem)) throw error;
        const isStrayLink = !needed.has(path) && statOf(this.root, path)?.isSymbolicLink();
        if (!isStrayLink && !this.problems.some(({ message }) => message === error.message)) this.problems.push(error);
      }
    }
  }

  /** The real file behind a path that was opened. */
  realPathOf(path: string): string {
    return this.byAlias.get(path)?.path ?? path;
  }
}
