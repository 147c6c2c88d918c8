import { assemblePlan, type Plan } from '../plan/assemble.js';
import type { Facts, Limits, Mined } from '../plan/inputs.js';
import type { Rulebook } from '../rulebook/rule.js';
import { gatherFacts } from './facts.js';
import type { State } from './state.js';

/** All that the plan is made from, but for the limits. */
export interface Planning {
  state: State;
  mined: Mined;
  facts: Facts;
  /** The plan under these limits. Each is assembled once. */
  plan(limits: Limits): Plan;
}

/** Stands in for the synthesize stage in a clone that has only the committed files. */
export function nothingMined({ mark }: Rulebook): Mined {
  const engine = mark?.engine ?? 'offline';
  return { engine, mark, rereading: false, whole: false, newest: '', candidates: [], reviewedPaths: {}, unjudged: [] };
}

export async function startPlanning(state: State, mined: Mined): Promise<Planning> {
  const facts = await gatherFacts(state, mined);
  const plans = new Map<string, Plan>();
  function plan(limits: Limits): Plan {
    const key = [limits.floor, limits.minScore, limits.maxRules].join();
    if (!plans.has(key)) plans.set(key, assemblePlan(state, mined, facts, limits));
    return plans.get(key) as Plan;
  }
  return { state, mined, facts, plan };
}
