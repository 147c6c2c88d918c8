import { relative } from 'node:path';
import { AgentFiles, outsideSparseCheckout } from '../output/agent-files.js';
import { bulletsOf } from '../output/blocks.js';
import type { Position } from '../output/locate-rules.js';
import { readEdits } from '../output/read-edits.js';
import { applyOverrides } from '../rulebook/apply-overrides.js';
import type { Identity } from '../rulebook/match.js';
import { type Override, parseOverrides } from '../rulebook/overrides.js';
import { formatProvenance, readProvenance } from '../rulebook/provenance.js';
import { emptyRulebook, type Rulebook } from '../rulebook/rule.js';
import { digest } from '../workspace/digest.js';
import { HOME_FOLDER, normalizePath, type Workspace } from '../workspace/paths.js';
import { readText } from '../workspace/read.js';
import { type Checkout, foldersOf } from '../workspace/tree.js';
import { Folders } from './folders.js';
import { createIdSource } from './ids.js';
import type { Project } from './run.js';
import { readStage } from './stage-data.js';

/** The rules as people have left them: the provenance, the edits in the files, and the overrides. */
export interface CurrentRules {
  /** The provenance alone. */
  stored: Rulebook;
  rulebook: Rulebook;
  files: AgentFiles;
  positions: Map<number, Position>;
  /** Bullets that people wrote, inside or outside the fences. */
  personsWords: string[];
  /** Overrides that name no rule. */
  orphans: Override[];
  takeId(rule: Identity): number;
  digest: string;
}

/** A workspace file's path as messages show it. */
export function shownPath(workspace: Workspace, path: string): string {
  return workspace.standalone ? path : normalizePath(relative(workspace.root, path));
}

/** In standalone mode the reviewed paths stand in for the tree. */
export function foldersFor(
  files: AgentFiles,
  checkout: Checkout | undefined,
  reviewedPaths: Readonly<Record<string, number>>,
): Folders {
  const paths = Object.keys(reviewedPaths);
  const tree = checkout ?? { files: new Set(paths), folders: foldersOf(paths) };
  return new Folders({ ...tree, reviewedPaths, top: files.output.root, canHost: (folder) => files.canHost(folder) });
}

/** Broken agent files are left in `files.problems`, and their rules count as unedited. */
export async function surveyRules({ workspace, settings, checkout }: Project): Promise<CurrentRules> {
  const overridesName = shownPath(workspace, workspace.overridesFile);
  const overrides = parseOverrides(readText(workspace.overridesFile, overridesName) ?? '', overridesName);
  const stored =
    readProvenance(workspace.provenanceFile, shownPath(workspace, workspace.provenanceFile)) ?? emptyRulebook('');
  const rulebook = structuredClone(stored);
  const tree = await checkout();
  const leftOut = [...(tree?.notCheckedOut ?? [])].find((path) => path.startsWith(`${HOME_FOLDER}/`));
  if (leftOut) throw outsideSparseCheckout(leftOut);
  const files = new AgentFiles(workspace.root, settings.output, tree?.notCheckedOut);
  files.scan(rulebook, tree?.agentFiles ?? []);
  // The provenance lists people's bullets only as of its last change; the last run may have seen more.
  rulebook.personsBullets.push(...(readStage(workspace, 'generate')?.data.personsBullets ?? []));
  const positions = readEdits(rulebook, files.all());

  const ruleBullets = new Set([...positions.values()].map(({ bullet }) => bullet));
  const otherBullets = files
    .all()
    .flatMap((file) => bulletsOf([...(file.section ?? []), ...file.outside]))
    .filter((bullet) => !ruleBullets.has(bullet));
  const reserved = new Set([...otherBullets, ...overrides].flatMap(({ id }) => id ?? []));
  const takeId = createIdSource(workspace, rulebook, reserved);
  const folders = foldersFor(files, tree, {});
  const orphans = applyOverrides(rulebook, overrides, (scope) => folders.placeScope(scope), takeId);

  const personsWords = otherBullets.map(({ words }) => words);
  const state = [formatProvenance(rulebook), personsWords, [...positions.keys()].sort(), orphans];
  return { stored, rulebook, files, positions, personsWords, orphans, takeId, digest: digest(...state) };
}

/** Reads the files anew on each call, since a person may edit them while a long run works. */
export async function readCurrentRules(project: Project): Promise<CurrentRules> {
  const current = await surveyRules(project);
  if (current.files.problems[0]) throw current.files.problems[0];
  return current;
}
