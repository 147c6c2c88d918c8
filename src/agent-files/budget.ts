import { type Rule, writtenRules } from '../rulebook/rule.js';
import { CHAIN_BUDGET_BYTES, type Chain, measureChains } from './chain.js';
import { isOverflow, type Merged, type MergeInput, mayOverflow, mergeRules } from './merge.js';

/** A rule comes back inline only with this much room to spare, so that it does not hop to and fro. */
const RETURN_MARGIN_BYTES = 512;

/** Merges with as many rules inline as Codex will read. New and weak rules are the first to go to topic files. */
export function mergeWithinBudget(input: MergeInput): Merged {
  const movable = writtenRules(input.next).filter(mayOverflow);
  const isInline = (rule: Rule): number => Number(input.positions.has(rule.id) && !isOverflow(rule));
  movable.sort((a, b) => isInline(a) - isInline(b) || a.score - b.score || b.id - a.id);
  const overflow = new Set(movable.filter(isOverflow).map((rule) => rule.id));
  const chainsOver = (limit: number, { texts }: Merged): Chain[] =>
    measureChains(input.files, (file) => texts.get(file)).filter((chain) => chain.bytes > limit);
  const liesOn = (chains: Chain[], rule: Rule, { places }: Merged): boolean =>
    chains.some((chain) => chain.files.some((file) => file === places.get(rule.id)?.file));

  let merged = mergeRules(input, overflow);
  for (;;) {
    const chains = chainsOver(CHAIN_BUDGET_BYTES, merged);
    const rule = movable.find((each) => !overflow.has(each.id) && liesOn(chains, each, merged));
    if (!rule) break;
    overflow.add(rule.id);
    merged = mergeRules(input, overflow);
  }

  const strongestFirst = movable.filter(({ id }) => overflow.has(id)).sort((a, b) => b.score - a.score || a.id - b.id);
  const full = new Set<string>();
  for (const rule of strongestFirst) {
    if (full.has(rule.location)) continue;
    overflow.delete(rule.id);
    const attempt = mergeRules(input, overflow);
    if (liesOn(chainsOver(CHAIN_BUDGET_BYTES - RETURN_MARGIN_BYTES, attempt), rule, attempt)) {
      overflow.add(rule.id);
      full.add(rule.location);
    } else merged = attempt;
  }
  return merged;
}
