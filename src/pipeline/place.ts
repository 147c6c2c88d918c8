import { placeCandidates } from '../plan/assemble.js';
import { digest } from '../text/digest.js';
import { count } from '../text/plain-text.js';
import type { Planning } from './planning.js';
import type { Settings } from './run.js';
import { limitsOf, type View } from './views.js';

export function viewPlacement({ mined, facts }: Planning, settings: Settings): View {
  const placements = placeCandidates(mined, facts.folders, limitsOf(settings).floor);
  const locations = facts.folders.rollUp([...placements.values()], []).map(({ location }) => location);
  return {
    summary: `${count(locations.length, 'rule')} in ${count(new Set(locations).size, 'folder')}`,
    outcome: digest(
      [...placements].map(([{ text }, placement]) => [text, placement]),
      settings.placeFloor,
    ),
    limits: { floor: settings.placeFloor },
  };
}
