import { isTopicFile } from '../output/agent-file.js';
import { isGlob } from '../rulebook/queries.js';
import { isPinned, type Rule, unplace } from '../rulebook/rule.js';
import { isWithin } from '../workspace/paths.js';
import type { CurrentRules } from './current-rules.js';
import type { Folders } from './folders.js';

/** A written rule moves only when its place is gone, or most of its evidence has come to lie elsewhere. */
function isMisplaced(rule: Rule, current: CurrentRules, folders: Folders): boolean {
  const { root, filename } = current.files.output;
  const { layout } = current.stored;
  const isPresent = current.positions.has(rule.id);
  if (isPresent && rule.origin === 'adopted' && isTopicFile(rule.file ?? '')) return false;
  if (layout && layout.root !== root) return true;
  if (layout && layout.filename !== filename && !current.files.canHost(rule.location)) return true;
  if (isPinned(rule)) return !isPresent && !folders.exists(rule.location);
  if (!folders.exists(rule.location) || (!isPresent && !current.files.canHost(rule.location))) return true;
  if (rule.scope && isGlob(rule.scope)) return false;
  const area = rule.scope ?? (rule.location === root ? '.' : rule.location);
  const paths = rule.sources.flatMap(({ path }) => (path && folders.exists(path) ? path : []));
  const gainedEvidence =
    rule.sources.length > (current.stored.rules.find(({ id }) => id === rule.id)?.sources.length ?? 0);
  return (
    !folders.exists(area) ||
    (gainedEvidence &&
      rule.file !== undefined &&
      2 * paths.filter((path) => isWithin(path, area)).length < paths.length)
  );
}

/** A folder that an override chose outlives the folder, as a heading, and so does a heading that a person chose. */
function placeAnew(rule: Rule, { stored }: CurrentRules, folders: Folders): void {
  const { heading, moved, location } = rule;
  const lostFolder =
    rule.override && !folders.exists(location) && location !== stored.layout?.root ? location : undefined;
  const scope = rule.scope && (isPinned(rule) || isGlob(rule.scope)) ? rule.scope : lostFolder;
  Object.assign(rule, { scope: undefined }, scope ? folders.placeScope(scope) : folders.placeEvidence(rule.sources));
  unplace(rule);
  if (moved) Object.assign(rule, { heading, moved });
}

/** Gives the rules to be written their final folders: written ones stay put, and new ones in small folders roll up. */
export function settle(rules: Rule[], current: CurrentRules, folders: Folders): void {
  const filenameChanged =
    (current.stored.layout?.filename ?? current.files.output.filename) !== current.files.output.filename;
  const movable: Rule[] = [];
  for (const rule of rules) {
    if (isMisplaced(rule, current, folders)) placeAnew(rule, current, folders);
    if (!rule.file && !rule.override) movable.push(rule);
    if (filenameChanged && rule.file && !isTopicFile(rule.file))
      rule.file = current.files.open(current.files.pathFor(rule.location)).path;
  }
  folders.rollUp(
    movable,
    rules.filter((rule) => !movable.includes(rule)),
  );
  for (const rule of movable) if (rule.scope === rule.location) rule.scope = undefined;
}
