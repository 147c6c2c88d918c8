import { FileProblem } from '../output/fence.js';
import { findHiddenFiles, findLongChains } from '../output/findings.js';
import { describeLoss } from '../rulebook/references.js';
import { isPinned, writtenRules } from '../rulebook/rule.js';
import { shownPath, surveyRules } from './current-rules.js';
import type { Project } from './run.js';
import { checkReferences, treeHolding } from './staleness.js';

export interface Finding {
  kind: 'broken-fence' | 'stale-reference' | 'unknown-override' | 'over-budget' | 'hidden-file';
  file: string;
  line: number;
  problem: string;
  remedy: string;
}

/** Lints the committed files against the tree. Needs no network and no stage data. */
export async function checkProject(project: Project): Promise<{ rules: number; findings: Finding[] }> {
  const { rulebook, files, positions, orphans } = await surveyRules(project);
  const rules = writtenRules(rulebook);
  const reviewedPaths = rulebook.rules.flatMap(({ sources }) => sources.flatMap(({ path }) => path ?? []));
  const stale = await checkReferences(rules, treeHolding(await project.checkout(), reviewedPaths));
  const overridesName = shownPath(project.workspace, project.workspace.overridesFile);

  const problems: Record<Finding['kind'], FileProblem[]> = {
    'broken-fence': files.problems,
    'stale-reference': [...stale].flatMap(([rule, lost]) => {
      const position = positions.get(rule.id);
      const remedy = isPinned(rule)
        ? 'Reword the bullet or delete it.'
        : 'Reword the bullet, or run `braindump run` to retire it.';
      return position
        ? new FileProblem(
            position.file.path,
            position.bullet.line,
            `rule ${rule.id} is stale: ${describeLoss(lost)}`,
            remedy,
          )
        : [];
    }),
    'unknown-override': orphans.map(
      ({ line, id }) =>
        new FileProblem(
          overridesName,
          line,
          `there is no rule ${id}`,
          'Correct the id (see `braindump lookup`), or remove the line.',
        ),
    ),
    'over-budget': findLongChains(files, (file) => file.text),
    'hidden-file': findHiddenFiles(files, rulebook),
  };
  const findings = Object.entries(problems).flatMap(([kind, found]) =>
    found.map(({ file, line, problem, remedy }) => ({ kind: kind as Finding['kind'], file, line, problem, remedy })),
  );
  return { rules: rules.length, findings };
}
