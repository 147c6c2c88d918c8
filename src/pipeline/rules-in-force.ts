import { type Block, endOfItem } from '../agent-files/blocks.js';
import { indentOf } from '../agent-files/lines.js';
import { type Position, positionsIn } from '../agent-files/locate-rules.js';
import { scopeOf } from '../agent-files/read-edits.js';
import { LINKS_HEADING } from '../agent-files/section.js';
import { type RuleInForce, writtenRules } from '../rulebook/rule.js';
import { categoryOfHeading } from '../rulebook/topics.js';
import type { State } from './state.js';

/** The written rules with the notes under their bullets, and the bullets that people added inside the fences. */
export function rulesInForce({ rulebook, positions, files }: State): RuleInForce[] {
  const ruleBullets = new Set<Block>([...positions.values()].map(({ bullet }) => bullet));
  const notesUnder = ({ file, bullet }: Position): string | undefined => {
    const blocks = file.section ?? [];
    const index = blocks.indexOf(bullet);
    const below = blocks.slice(index + 1, endOfItem(blocks, index)).filter((block) => !ruleBullets.has(block));
    return (
      below
        .flatMap(({ lines }) => lines)
        .join('')
        .trim() || undefined
    );
  };
  const written = writtenRules(rulebook).map((rule) => {
    const position = positions.get(rule.id);
    return { ...rule, notes: position && notesUnder(position) };
  });
  const peoples = positionsIn(files.all())
    .filter(
      ({ bullet }) =>
        !ruleBullets.has(bullet) && bullet.words && indentOf(bullet.prefix) === 0 && bullet.heading !== LINKS_HEADING,
    )
    .map((position): RuleInForce => {
      const {
        file: { path, location },
        bullet: { words, heading, line },
      } = position;
      const place = { location, scope: scopeOf(heading), file: path, heading };
      return {
        id: `${path}:${line}`,
        text: words,
        category: categoryOfHeading(heading),
        score: 1,
        evidence: [],
        origin: 'person',
        notes: notesUnder(position),
        ...place,
      };
    });
  return [...written, ...peoples];
}
