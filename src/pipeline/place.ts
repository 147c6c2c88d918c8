import { isGlob } from '../rulebook/queries.js';
import { digest } from '../workspace/digest.js';
import { count } from '../workspace/plain-text.js';
import { type CurrentRules, foldersFor } from './current-rules.js';
import type { Project, Run, StageOutcome } from './run.js';
import { type Basis, isCurrent, readStage, requireStage, saveStage } from './stage-data.js';

export async function placeBasis({ workspace, settings, checkout }: Project): Promise<Basis> {
  const paths = [...((await checkout())?.files ?? [])].sort().join('\n');
  const { root, filename } = settings.output;
  return { inputs: digest(requireStage(workspace, 'synthesize').digest, paths, settings.placeFloor, root, filename) };
}

export async function place(run: Run, current: CurrentRules): Promise<StageOutcome> {
  const basis = await placeBasis(run);
  const previous = readStage(run.workspace, 'place');
  if (isCurrent(previous, basis)) return { summary: previous.summary, skipped: true };

  const synthesis = requireStage(run.workspace, 'synthesize');
  const { candidates, reviewedPaths } = synthesis.data;
  const folders = foldersFor(current.files, await run.checkout(), reviewedPaths);
  const floor = run.settings.placeFloor;
  const placements = candidates.map(({ score, scope, sources, retired, objection }) => {
    if (score < floor || retired || objection) return null;
    return scope && (isGlob(scope) || folders.exists(scope))
      ? { ...folders.placeScope(scope), scope }
      : folders.placeEvidence(sources);
  });

  // Group rolls up for real, among the rules that pass its thresholds.
  const rolledUp = placements.flatMap((placement) => (placement ? { ...placement } : []));
  folders.rollUp(rolledUp, []);
  const summary = `${count(rolledUp.length, 'rule')} in ${count(new Set(rolledUp.map(({ location }) => location)).size, 'folder')}`;
  saveStage(run.workspace, 'place', {
    ...basis,
    finishedAt: run.now().toISOString(),
    summary,
    complete: true,
    data: { placements, floor, candidates: synthesis.digest },
  });
  return { summary };
}
