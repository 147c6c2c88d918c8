import { isPinned, type Rule, type Rulebook } from '../rulebook/rule.js';
import { recordPlace, rehome } from '../rulebook/transitions.js';
import { isGlob, isTopicFile, isWithin } from '../workspace/paths.js';
import type { Folders } from './folders.js';
import type { Decisions, Facts } from './inputs.js';

/** Whether a rule gained evidence, and most of it now lies outside the rule's folder or scope. */
function hasOutgrown(rule: Rule, area: string, stored: Rulebook, folders: Folders): boolean {
  const before = stored.rules.find(({ id }) => id === rule.id)?.evidence.length ?? 0;
  const paths = rule.evidence.flatMap(({ path }) => (path && folders.exists(path) ? path : []));
  const inside = paths.filter((path) => isWithin(path, area));
  return rule.file !== undefined && rule.evidence.length > before && 2 * inside.length < paths.length;
}

/** A written rule moves only when its place is gone, or most of its evidence has come to lie elsewhere. */
function isMisplaced(rule: Rule, { stored, positions }: Decisions, { folders }: Facts): boolean {
  const { layout } = stored;
  const isPresent = positions.has(rule.id);
  if (isPresent && rule.origin === 'adopted' && isTopicFile(rule.file ?? '')) return false;
  if (layout && layout.root !== folders.top) return true;
  if (folders.exists(rule.location) && !folders.canHost(rule.location)) return true;
  if (isPinned(rule)) return !isPresent && !folders.exists(rule.location);
  if (!folders.exists(rule.location)) return true;
  if (rule.scope && isGlob(rule.scope)) return false;
  const area = rule.scope ?? (rule.location === folders.top ? '.' : rule.location);
  return !folders.exists(area) || hasOutgrown(rule, area, stored, folders);
}

function placeAnew(rule: Rule, stored: Rulebook, folders: Folders): Rule {
  const { location } = rule;
  // A rule stays limited to a folder that cannot hold its file, and so does an override's if the folder is gone.
  const staysLimited = folders.exists(location) ? !folders.canHost(location) : rule.override;
  const lostFolder = staysLimited && location !== stored.layout?.root ? location : undefined;
  const scope = rule.scope && (isPinned(rule) || isGlob(rule.scope) || lostFolder) ? rule.scope : lostFolder;
  return rehome(rule, scope ? folders.placeScope(scope) : folders.placeEvidence(rule.evidence));
}

/** Gives the written rules their final folders: old ones stay put, and new ones in small folders roll up. */
export function settle(rules: readonly Rule[], decisions: Decisions, facts: Facts): Rule[] {
  const { folders, filename } = facts;
  const { stored } = decisions;
  const isRenamed = (stored.layout?.filename ?? filename) !== filename;
  const placed = rules.map((rule) => {
    if (rule.absence) return rule;
    if (isMisplaced(rule, decisions, facts)) return placeAnew(rule, stored, folders);
    const followsName = isRenamed && rule.file && !isTopicFile(rule.file);
    return followsName ? recordPlace(rule, { file: facts.fileFor(rule.location) }) : rule;
  });

  const written = placed.filter((rule) => !rule.absence);
  const movable = written.filter((rule) => !rule.file && !rule.override);
  const rolledUp = folders.rollUp(
    movable,
    written.filter((rule) => !movable.includes(rule)),
  );
  return placed.map((rule) => {
    const { location, scope } = rolledUp[movable.indexOf(rule)] ?? {};
    return location ? recordPlace(rule, { location, scope: scope === location ? undefined : scope }) : rule;
  });
}
