import type { Rulebook } from '../rulebook/rule.js';
import { recordPlace } from '../rulebook/transitions.js';
import type { FileChange } from './apply.js';
import { mergeWithinBudget } from './budget.js';
import { planCompanions } from './companions.js';
import { FileProblem } from './fence.js';
import { findHiddenFiles, findLongChains } from './findings.js';
import type { MergeInput } from './merge.js';
import { caseTwinOf, statOf } from './resolve-path.js';

export interface FileChanges {
  changes: FileChange[];
  /** The next rulebook, with where each rule is written. */
  rulebook: Rulebook;
  warnings: string[];
}

/** Tools that regenerate agent files whole, by the folder that gives them away. */
const GENERATORS = { '.ruler': 'ruler', '.rulesync': 'rulesync' };

/** Works out every change to the agent files without making any. Throws if one of them would be unsafe. */
export function planAgentFiles(input: MergeInput): FileChanges {
  const { files, stored, next } = input;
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
    if (file.obstacle) throw file.obstacle;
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
    changes.set(file.path, { path: file.path, before: file.text, after });
  }

  const warnings: string[] = [];
  const companions = planCompanions(files, { stored, next: rulebook }, changes, (message) => warnings.push(message));
  const findings = [
    ...findLongChains(files, (file) => texts.get(file)),
    ...(places.size > 0 ? findHiddenFiles(files, rulebook, changes) : []),
  ];
  warnings.push(...findings.map(({ message }) => message));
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
