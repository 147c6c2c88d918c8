import { join, posix } from 'node:path';
import { type Rulebook, writtenRules } from '../rulebook/rule.js';
import { count } from '../text/plain-text.js';
import { readBytes } from '../workspace/read.js';
import type { AgentFile } from './agent-file.js';
import type { AgentFiles } from './agent-files.js';
import type { FileChange } from './apply.js';
import { CHAIN_BUDGET_BYTES, measureChains } from './chain.js';
import { importsFile } from './companions.js';
import { FileProblem } from './fence.js';
import { leadsTo, statOf } from './resolve-path.js';

/** Reports each chain once, at the line where Codex stops reading. */
export function findLongChains(files: AgentFiles, textOf: (file: AgentFile) => string | undefined): FileProblem[] {
  const reported = new Set<AgentFile>();
  return measureChains(files, textOf).flatMap((chain) => {
    const last = chain.files.at(-1);
    if (!last || chain.bytes <= CHAIN_BUDGET_BYTES || chain.files.some((file) => reported.has(file))) return [];
    reported.add(last);
    const kept = Buffer.from(textOf(last) ?? '').subarray(0, CHAIN_BUDGET_BYTES - chain.bytes);
    const names = chain.files.map((file) => file.path).join(' + ');
    return new FileProblem(
      last.path,
      kept.toString().split('\n').length,
      `Codex reads ${count(CHAIN_BUDGET_BYTES, 'byte')} and stops at this line; ${names} is ${count(chain.bytes, 'byte')}`,
      'Shorten the text; `braindump run` moves the unedited rules that do not fit to agent_docs/.',
    );
  });
}

/** Claude Code reads AGENTS.md only where there is no CLAUDE.md. `planned` are changes not yet made. */
export function findHiddenFiles(
  files: AgentFiles,
  rulebook: Rulebook,
  planned: ReadonlyMap<string, FileChange> = new Map(),
): FileProblem[] {
  if (files.output.filename !== 'AGENTS.md') return [];
  const existing = files.all().filter((file) => file.fence || (file.location === files.output.root && file.text));
  const locations = new Set([...writtenRules(rulebook), ...existing].map(({ location }) => location));
  return [...locations].sort().flatMap((location) => {
    const path = posix.join(location, 'CLAUDE.md');
    const agentsPath = files.pathFor(location);
    if (!statOf(files.root, agentsPath) && !planned.get(agentsPath)?.after) return [];
    const stats = statOf(files.root, path);
    if (!stats || stats.isDirectory() || leadsTo(files.root, path, agentsPath)) return [];
    const text = planned.has(path)
      ? planned.get(path)?.after
      : readBytes(join(files.root, path), path)?.toString('utf8');
    if (text === undefined || importsFile(text, 'AGENTS.md')) return [];
    const remedy = 'Add a line @AGENTS.md to it, or add "claude" to `also` under [output] and run `braindump run`.';
    return new FileProblem(
      path,
      1,
      `Claude Code reads this file instead of ${agentsPath}, and so misses the rules`,
      remedy,
    );
  });
}
