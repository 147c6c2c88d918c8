import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { AgentFiles, type Output, outsideSparseCheckout } from '../agent-files/agent-files.js';
import { AGENT_FILENAMES, agentPaths } from '../agent-files/agents.js';
import { bulletsOf } from '../agent-files/blocks.js';
import { type Position, positionsIn } from '../agent-files/locate-rules.js';
import { readEdits } from '../agent-files/read-edits.js';
import { statOf } from '../agent-files/resolve-path.js';
import type { Checkout } from '../checkout/tree.js';
import { UserError } from '../errors.js';
import { Folders } from '../plan/folders.js';
import type { Decisions } from '../plan/inputs.js';
import { applyOverrides } from '../rulebook/apply-overrides.js';
import type { UsedIds } from '../rulebook/ids.js';
import type { Override } from '../rulebook/overrides.js';
import { readProvenance } from '../rulebook/provenance.js';
import { emptyRulebook, type Rule, type Rulebook, threadOf, writtenRules } from '../rulebook/rule.js';
import { rehome } from '../rulebook/transitions.js';
import { comparable, resemblance } from '../rulebook/wording.js';
import { foldersOf, isGlob, isWithin, leavesRoot, TOPIC_FOLDER, upwardsFrom } from '../workspace/paths.js';
import { readText } from '../workspace/read.js';
import { HOME_FOLDER, shownPath, type Workspace } from '../workspace/workspace.js';
import { readLedger } from './ledger.js';
import type { Project } from './run.js';

/** The provenance, the agent files with people's edits, and the overrides: all that commands know about the rules. */
export interface State extends Decisions {
  files: AgentFiles;
  positions: ReadonlyMap<number, Position>;
  /** Overrides that name no rule. */
  orphans: Override[];
  /** Undefined in standalone mode. */
  checkout?: Checkout;
  /** Whether one of the files that it was read from has changed since. */
  isOutdated(): boolean;
}

/** In standalone mode the reviewed paths stand in for the tree. */
export function foldersFor(
  files: AgentFiles,
  checkout: Checkout | undefined,
  reviewedPaths: Readonly<Record<string, number>>,
): Folders {
  const paths = Object.keys(reviewedPaths);
  const tree = checkout ?? { files: new Set(paths), folders: foldersOf(paths), agentFiles: [] };
  return new Folders({
    ...tree,
    reviewedPaths,
    top: files.output.root,
    canHost: (folder) => files.canHost(folder),
    hasAgentFile: (folder) => files.exists(folder),
  });
}

function stampOf(path: string): string {
  const stats = existsSync(path) ? statSync(path) : undefined;
  return stats?.size ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : '';
}

async function readOverrides(workspace: Workspace): Promise<Override[]> {
  const name = shownPath(workspace, workspace.overridesFile);
  const text = readText(workspace.overridesFile, name);
  return text ? (await import('../rulebook/overrides.js')).parseOverrides(text, name) : [];
}

function readStored(workspace: Workspace): Rulebook | undefined {
  return readProvenance(workspace.provenanceFile, shownPath(workspace, workspace.provenanceFile));
}

async function openCheckout(
  { standalone, root }: Workspace,
  stored: Rulebook,
  output: Output,
): Promise<Checkout | undefined> {
  if (standalone) return undefined;
  return (await import('../checkout/tree.js')).readCheckout(root, agentPaths(output.filename, stored.layout?.filename));
}

/** The words of rules that this provenance has never heard of: those that new overrides add, and other branches' rules. */
function findOtherWords({ rules }: Rulebook, overrides: readonly Override[], issued: UsedIds['issued']): Set<string> {
  const byId = new Map(rules.map((rule) => [rule.id, rule]));
  const isOtherRule = ({ id, threads }: UsedIds['issued'][number]): boolean =>
    threads.length > 0 && !byId.get(id)?.evidence.some((each) => threads.includes(threadOf(each)));
  const added = overrides.flatMap(({ id, text = '' }) =>
    id === undefined && !rules.some((rule) => resemblance(rule.text, text) >= 0.4) ? text : [],
  );
  return new Set([...added, ...issued.filter(isOtherRule).flatMap(({ wordings }) => wordings)].map(comparable));
}

/** `overrides` is undefined when they could not be read. What they last did then holds. */
function combine(
  workspace: Workspace,
  stored: Rulebook,
  overrides: Override[] | undefined,
  output: Output,
  checkout?: Checkout,
  listed: readonly string[] = checkout?.agentFiles ?? [],
): State {
  const files = new AgentFiles(workspace.root, output, checkout?.notCheckedOut);
  files.scan(stored, listed);
  const paths = [
    workspace.provenanceFile,
    workspace.overridesFile,
    ...files.all().map(({ path }) => join(workspace.root, path)),
  ];
  const stamps = paths.map(stampOf);
  const { issued, personsBullets } = readLedger(workspace);
  const edits = readEdits(
    { ...stored, personsBullets: [...stored.personsBullets, ...personsBullets] },
    files,
    findOtherWords(stored, overrides ?? [], issued),
  );

  const ruleBullets = new Set([...edits.positions.values()].map(({ bullet }) => bullet));
  const otherBullets = files
    .all()
    .flatMap((file) => bulletsOf([...(file.section ?? []), ...file.outside]))
    .filter((bullet) => !ruleBullets.has(bullet));
  // A merge can leave the marked bullet of a rule that the provenance lacks. Mined again, the rule takes that bullet.
  const strays = positionsIn(files.all()).flatMap(({ bullet }) =>
    !ruleBullets.has(bullet) && (bullet.id ?? 0) > 0
      ? { id: bullet.id as number, wordings: [bullet.words], threads: [] }
      : [],
  );
  const ids = {
    issued: [...issued, ...strays],
    reserved: new Set([...otherBullets, ...(overrides ?? [])].flatMap(({ id }) => id ?? [])),
  };
  const folders = foldersFor(files, checkout, {});
  return {
    ...edits,
    orphans: [],
    ...(overrides && applyOverrides(edits.rulebook, overrides, (scope) => folders.placeScope(scope), ids)),
    stored,
    files,
    checkout,
    ids,
    personsWords: otherBullets.map(({ words }) => words),
    strayWords: new Set(strays.flatMap(({ wordings }) => wordings.map(comparable))),
    isOutdated: () => paths.some((path, index) => stampOf(path) !== stamps[index]),
  };
}

/** Rules for a folder or file that was renamed go with it. Git is asked only about paths that are gone. */
async function followMoves(state: State, { root, standalone }: Workspace): Promise<State> {
  const areaOf = (rule: Rule): string => rule.scope ?? rule.location;
  const agentFiles = [state.files.output.filename, ...AGENT_FILENAMES, TOPIC_FOLDER];
  function isGone(area: string): boolean {
    if (isGlob(area) || area === '.' || area === state.stored.layout?.root) return false;
    const stats = statOf(root, area);
    // People often move a folder's code and forget its agent file.
    return !stats || (stats.isDirectory() && readdirSync(join(root, area)).every((name) => agentFiles.includes(name)));
  }
  const following = standalone ? [] : writtenRules(state.rulebook).filter((rule) => isGone(areaOf(rule)));
  if (following.length === 0) return state;
  const { findMove } = await import('../checkout/moves.js');
  const moves = new Map<string, string | undefined>();
  for (const area of new Set(following.map(areaOf))) moves.set(area, await findMove(root, area, agentFiles));
  const rules = state.rulebook.rules.map((rule) => {
    const target = following.includes(rule) && moves.get(areaOf(rule));
    if (!target) return rule;
    const location = isWithin(target, rule.location) ? rule.location : state.files.output.root;
    return rehome(rule, rule.scope ? { location, scope: target } : { location: target });
  });
  return { ...state, rulebook: { ...state.rulebook, rules } };
}

/** Broken agent files are left in `files.problems`, and their rules count as unedited. */
export async function loadState({ workspace, settings }: Project): Promise<State> {
  const overrides = await readOverrides(workspace);
  const stored = readStored(workspace) ?? emptyRulebook('');
  const checkout = await openCheckout(workspace, stored, settings.output);
  const leftOut = [...(checkout?.notCheckedOut ?? [])].find((path) => path.startsWith(`${HOME_FOLDER}/`));
  if (leftOut) throw outsideSparseCheckout(leftOut);
  const { exclude } = settings.output;
  const isExcluded =
    exclude.length > 0
      ? (await import('picomatch')).default(
          exclude.flatMap((glob) => [glob, `${glob}/**`]),
          { dot: true },
        )
      : undefined;
  return followMoves(combine(workspace, stored, overrides, { ...settings.output, isExcluded }, checkout), workspace);
}

/** For commands that write: a broken agent file stops them. */
export async function loadSoundState(project: Project): Promise<State> {
  const state = await loadState(project);
  if (state.files.problems[0]) throw state.files.problems[0];
  return state;
}

/**
 * The same state for commands that only read, and must be quick. It takes the layout from the provenance instead of
 * the config, and starts git only when asked to or when a bullet is not where it was written. It also reads
 * the agent files above `paths`, which may hold only people's own bullets.
 */
export async function viewState(
  workspace: Workspace,
  warn: (message: string) => void,
  { paths = [], needsCheckout = false }: { paths?: readonly string[]; needsCheckout?: boolean } = {},
): Promise<State> {
  const stored = readStored(workspace);
  if (!stored)
    throw new UserError(
      `There are no rules yet: ${workspace.provenanceFile} does not exist. Run \`braindump run\` first.`,
    );
  const overrides = await readOverrides(workspace).catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    warn(error.message);
    return undefined;
  });
  const output = { root: '.', filename: 'AGENTS.md', markers: true, ...stored.layout, also: [] };
  const folders = new Set(paths.filter((path) => !leavesRoot(path)).flatMap(upwardsFrom));
  const above = [...folders]
    .map((folder) => posix.join(folder, output.filename))
    .filter((path) => existsSync(join(workspace.root, path)));
  const quick = needsCheckout ? undefined : combine(workspace, stored, overrides, output, undefined, above);
  if (quick && writtenRules(stored).every(({ id, file }) => !file || quick.positions.has(id)))
    return followMoves(quick, workspace);
  return followMoves(
    combine(workspace, stored, overrides, output, await openCheckout(workspace, stored, output)),
    workspace,
  );
}
