import { join, posix } from 'node:path';
import type { Rulebook } from '../rulebook/rule.js';
import { recordPlace } from '../rulebook/transitions.js';
import { comparable } from '../rulebook/wording.js';
import { readBytes } from '../workspace/read.js';
import { changeOf } from './agent-file.js';
import { outsideSparseCheckout } from './agent-files.js';
import type { FileChange } from './apply.js';
import { mergeWithinBudget } from './budget.js';
import { planCompanions } from './companions.js';
import { FileProblem } from './fence.js';
import { findLongChains } from './findings.js';
import { claimBullets } from './locate-rules.js';
import type { MergeInput } from './merge.js';
import { caseTwinOf, statOf } from './resolve-path.js';
import { isCopy } from './unseen.js';

export interface FileChanges {
  changes: FileChange[];
  /** The next rulebook, with where each rule is written. */
  rulebook: Rulebook;
  warnings: string[];
}

/** Tools that regenerate agent files whole, by the folder that gives them away. */
const GENERATORS = { '.ruler': 'ruler', '.rulesync': 'rulesync' };

/** Works out every change to the agent files without making any. Throws if one of them would be unsafe. */
export function planAgentFiles(given: MergeInput): FileChanges {
  const input = { ...given, positions: claimBullets(given.next, given.files.all(), given.positions) };
  const { files, next } = input;
  const { root, filename, markers } = files.output;
  const { texts, places } = mergeWithinBudget(input);
  const rules = next.rules.map((rule) => {
    const place = places.get(rule.id);
    return place ? recordPlace(rule, { file: place.file.path, heading: place.heading }) : rule;
  });
  const rulebook: Rulebook = { ...next, layout: { root, filename, markers }, rules };

  const changes = new Map<string, FileChange>();
  for (const [file, planned] of texts) {
    // A symlink to the file would dangle without it.
    const after = planned ?? (file.text !== undefined && files.isLinkedTo(file) ? '' : undefined);
    if (after === file.text) continue;
    const change = changeOf(file, after);
    if (files.isOutsideCheckout(file.path)) throw outsideSparseCheckout(file.path);
    const twin = caseTwinOf(files.root, file.path);
    if (twin) {
      const remedy = 'Rename one of them, or set `filename` in the config to the existing name.';
      throw new FileProblem(
        twin,
        1,
        `its name differs only by case from ${file.path}, and many disks cannot hold both`,
        remedy,
      );
    }
    changes.set(file.path, change);
  }

  const warnings: string[] = [];
  const companions = planCompanions({ ...input, next: rulebook }, changes, (message) => warnings.push(message));
  warnings.push(...findLongChains(files, (file) => texts.get(file)).map(({ message }) => message));
  for (const { path, encoding } of new Set([...places.values()].map(({ file }) => file))) {
    if (encoding?.startsWith('utf-16'))
      warnings.push(`${path} is UTF-16, which coding agents may not read. Save it as UTF-8.`);
  }
  for (const { path, before } of changes.values()) {
    const copy = posix.join(posix.dirname(path), 'CLAUDE.md');
    const isBehind =
      !changes.has(copy) &&
      statOf(files.root, copy)?.isFile() &&
      isCopy(readBytes(join(files.root, copy))?.toString(), before);
    if (isBehind) warnings.push(`${copy} is a copy of ${path}, which has changed. Copy it again.`);
  }
  for (const { id, text, absence } of next.rules) {
    const { file, bullet, isOutside } = input.positions.get(id) ?? {};
    if (isOutside && (absence || comparable(text) !== comparable(bullet?.words ?? ''))) {
      warnings.push(
        `${file?.path}:${bullet?.line}: rule ${id} was ${absence ? 'removed' : 'reworded'}, but this bullet is outside the fence, which braindump never changes. Edit it yourself.`,
      );
    }
  }
  for (const [folder, tool] of Object.entries(GENERATORS)) {
    if (
      places.size === 0 ||
      !statOf(files.root, folder)?.isDirectory() ||
      root === folder ||
      root.startsWith(`${folder}/`)
    )
      continue;
    warnings.push(
      `${tool} regenerates ${filename} from ${folder}/ and would erase the rules. Set \`root\` under [output] to its source folder.`,
    );
  }
  return {
    changes: [...changes.values()].filter(({ before, after }) => before !== after),
    rulebook: { ...rulebook, companions },
    warnings,
  };
}
