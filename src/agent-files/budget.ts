import { posix } from 'node:path';
import { type Rule, writtenRules } from '../rulebook/rule.js';
import { TOPIC_FOLDER } from '../workspace/paths.js';
import type { AgentFile } from './agent-file.js';
import { CHAIN_BUDGET_BYTES, type Chain, measureChains } from './chain.js';
import { isBlank } from './lines.js';
import { isOverflow, type Merged, type MergeInput, mayOverflow, mergeRules } from './merge.js';

/** A rule comes back inline only with this much room to spare, so that it does not hop to and fro. */
const RETURN_MARGIN_BYTES = 512;

/** Whether a file's own text goes on after its fence, and so is pushed past Codex's limit by the rules. */
const hasTextBelow = ({ fence, lines }: AgentFile): boolean =>
  fence !== undefined && lines.slice(fence.end + 1).some((line) => !isBlank(line));

/** Merges with as many rules inline as Codex will read. New and weak rules are the first to go to topic files. */
export function mergeWithinBudget(input: MergeInput): Merged {
  const { files, positions, next } = input;
  const movable = files.isOutsideCheckout(posix.join(files.output.root, TOPIC_FOLDER, 'any.md'))
    ? []
    : writtenRules(next).filter(mayOverflow);
  const isInline = (rule: Rule): number => Number(positions.has(rule.id) && !isOverflow(rule));
  movable.sort((a, b) => isInline(a) - isInline(b) || a.score - b.score || b.id - a.id);
  const overflow = new Set(
    writtenRules(next)
      .filter(isOverflow)
      .map((rule) => rule.id),
  );
  const chainsOver = (limit: number, { texts }: Merged): Chain[] =>
    measureChains(files, (file) => texts.get(file)).filter((chain) => chain.bytes > limit);

  let merged = mergeRules(input, overflow);
  if (overflow.size === 0 && chainsOver(CHAIN_BUDGET_BYTES, merged).length === 0) return merged;
  // Where people's own text is too long already, moving rules away would only hide them from every agent.
  const hopeless = new Set(
    chainsOver(CHAIN_BUDGET_BYTES, mergeRules(input, new Set(movable.map(({ id }) => id)))).map((chain) =>
      chain.files.at(-1),
    ),
  );
  const filesToEase = (limit: number, attempt: Merged): Set<AgentFile | undefined> =>
    new Set(
      chainsOver(limit, attempt).flatMap((chain) =>
        hopeless.has(chain.files.at(-1)) ? chain.files.slice(-1).filter(hasTextBelow) : chain.files,
      ),
    );
  for (;;) {
    const crowded = filesToEase(CHAIN_BUDGET_BYTES, merged);
    const rule = movable.find(({ id }) => !overflow.has(id) && crowded.has(merged.places.get(id)?.file));
    if (!rule) break;
    // Each trial merges anew, so a file that can never fit gives up all its rules at once.
    const { file } = merged.places.get(rule.id) ?? {};
    for (const { id } of hopeless.has(file) ? movable.filter(({ id }) => merged.places.get(id)?.file === file) : [rule])
      overflow.add(id);
    merged = mergeRules(input, overflow);
  }

  const strongestFirst = movable.filter(({ id }) => overflow.has(id)).sort((a, b) => b.score - a.score || a.id - b.id);
  const full = new Set<string>();
  for (const rule of strongestFirst) {
    if (full.has(rule.location)) continue;
    overflow.delete(rule.id);
    const attempt = mergeRules(input, overflow);
    if (filesToEase(CHAIN_BUDGET_BYTES - RETURN_MARGIN_BYTES, attempt).has(attempt.places.get(rule.id)?.file)) {
      overflow.add(rule.id);
      full.add(rule.location);
    } else merged = attempt;
  }
  return merged;
}
