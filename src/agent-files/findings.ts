import type { Rulebook } from '../rulebook/rule.js';
import { count } from '../text/plain-text.js';
import type { AgentFile } from './agent-file.js';
import type { AgentFiles } from './agent-files.js';
import { CHAIN_BUDGET_BYTES, measureChains } from './chain.js';
import { FileProblem } from './fence.js';
import { type Position, positionsIn } from './locate-rules.js';

/** Reports each chain once, at the line where Codex stops reading. */
export function findLongChains(files: AgentFiles, textOf: (file: AgentFile) => string | undefined): FileProblem[] {
  const reported = new Set<AgentFile>();
  return measureChains(files, textOf).flatMap((chain) => {
    const last = chain.files.at(-1);
    if (!last || chain.bytes <= CHAIN_BUDGET_BYTES || chain.files.some((file) => reported.has(file))) return [];
    reported.add(last);
    const kept = Buffer.from(textOf(last) ?? '').subarray(0, CHAIN_BUDGET_BYTES - chain.bytes);
    const names = chain.files.map((file) => file.path).join(' + ');
    const longest = chain.files.toSorted((a, b) => (textOf(b)?.length ?? 0) - (textOf(a)?.length ?? 0))[0];
    return new FileProblem(
      last.path,
      kept.toString().split('\n').length,
      `Codex reads ${count(CHAIN_BUDGET_BYTES, 'byte')} and stops at this line; ${names} is ${count(chain.bytes, 'byte')}`,
      `Move ${count(chain.bytes - CHAIN_BUDGET_BYTES, 'byte')} of ${longest?.path} into a file that it links to, or raise project_doc_max_bytes in Codex's config.`,
    );
  });
}

/** Markers that no rule answers to: a second one with a rule's number, or a number that the provenance lacks. */
export function findStrayMarkers(
  files: AgentFiles,
  { rules }: Rulebook,
  positions: ReadonlyMap<number, Position>,
): FileProblem[] {
  const ours = new Set([...positions].flatMap(([id, { bullet }]) => (bullet.id === id ? bullet : [])));
  return positionsIn(files.all()).flatMap(({ file, bullet }) => {
    const { id = -1, line } = bullet;
    // A negative number was never ours, and is how people mark bullets of their own.
    if (id < 0 || ours.has(bullet)) return [];
    const problem = rules.some((rule) => rule.id === id)
      ? `the marker of rule ${id} is on a second bullet, or on another rule's`
      : `there is no rule ${id}`;
    return new FileProblem(
      file.path,
      line,
      problem,
      'After a merge, run `braindump generate`. To keep the bullet as your own, remove its marker.',
    );
  });
}
