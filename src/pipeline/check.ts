import { FileProblem } from '../agent-files/fence.js';
import { findHiddenFiles, findLongChains } from '../agent-files/findings.js';
import { findLoss } from '../plan/staleness.js';
import { isPinned, writtenRules } from '../rulebook/rule.js';
import { shownPath } from '../workspace/workspace.js';
import { gatherFacts } from './facts.js';
import { nothingMined } from './planning.js';
import type { Project } from './run.js';
import { loadState } from './state.js';

export interface CheckFinding {
  kind: 'broken-fence' | 'stale-reference' | 'unknown-override' | 'over-budget' | 'hidden-file';
  file: string;
  line: number;
  problem: string;
  remedy: string;
}

/** Lints the committed files against the tree. Needs no network and no stage data. */
export async function checkProject(project: Project): Promise<{ rules: number; findings: CheckFinding[] }> {
  const state = await loadState(project);
  const { rulebook, files, positions, orphans } = state;
  const rules = writtenRules(rulebook);
  const facts = await gatherFacts(state, nothingMined(rulebook));
  const overridesName = shownPath(project.workspace, project.workspace.overridesFile);

  const problems: Record<CheckFinding['kind'], FileProblem[]> = {
    'broken-fence': files.problems,
    'stale-reference': rules.flatMap((rule) => {
      const loss = findLoss(rule, facts);
      const position = positions.get(rule.id);
      const remedy = isPinned(rule)
        ? 'Reword the bullet or delete it.'
        : 'Reword the bullet, or run `braindump run` to retire it.';
      return position && loss
        ? new FileProblem(position.file.path, position.bullet.line, `rule ${rule.id} is stale: ${loss}`, remedy)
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
    found.map(({ file, line, problem, remedy }) => ({
      kind: kind as CheckFinding['kind'],
      file,
      line,
      problem,
      remedy,
    })),
  );
  return { rules: rules.length, findings };
}
