import type { Sides } from '../rulebook/merge-branches.js';
import { comparable } from '../rulebook/wording.js';
import { type AgentFile, parseAgentFile } from './agent-file.js';
import { type Block, type Bullet, endOfItem, renumber } from './blocks.js';
import { FileProblem } from './fence.js';
import { styleOf } from './render.js';

/** A bullet with its notes, a heading, or a run of other lines, with the blank lines above it. */
interface Item {
  key: string;
  blanks: string[];
  lines: string[];
  bullet?: Bullet;
}

/** The id that a bullet's marker should have; null to leave the bullet out. */
export type Renumber = (bullet: Bullet) => number | null | undefined;

/** A fence's items by heading, each heading first in its own list. */
function readItems(blocks: readonly Block[], idFor: Renumber): Map<string, Item[]> {
  const groups = new Map<string, Item[]>([['', []]]);
  let items = groups.get('') as Item[];
  let blanks: string[] = [];
  for (let start = 0, end = 0; start < blocks.length; start = end) {
    const block = blocks[start] as Block;
    end = block.kind === 'bullet' ? endOfItem(blocks, start) : start + 1;
    while (block.kind === 'other' && blocks[end]?.kind === 'other') end++;
    const id = block.kind === 'bullet' ? idFor(block) : undefined;
    if (block.kind === 'blank') blanks.push(...block.lines);
    if (block.kind === 'blank' || id === null) continue;
    if (block.kind === 'heading') {
      items = groups.get(block.title) ?? [];
      groups.set(block.title, items);
    }
    const bullet = block.kind === 'bullet' ? { ...block, id } : undefined;
    const own = bullet && id !== undefined && id !== (block as Bullet).id ? renumber(bullet, id) : block.lines;
    const lines = [...own, ...blocks.slice(start + 1, end).flatMap((below) => below.lines)];
    const key = comparable(lines.join(''));
    // The same rule twice, as when both sides mined it, is written once. People may repeat their own lines.
    const repeats = items.filter((item) => item.key.replace(/\n+$/, '') === key).length;
    if (repeats === 0 || id === undefined) items.push({ key: key + '\n'.repeat(repeats), blanks, lines, bullet });
    blanks = [];
  }
  return groups;
}

/** What neither side removed, and what either added. The other side's additions follow what they followed there. */
export function mergeLists<T>({ base, kept, other }: Sides<readonly T[]>, keyOf: (item: T) => string): T[] {
  const [inBase, inKept, inOther] = [base, kept, other].map((list) => new Set(list.map(keyOf))) as [
    Set<string>,
    Set<string>,
    Set<string>,
  ];
  const merged = kept.filter((item) => inOther.has(keyOf(item)) || !inBase.has(keyOf(item)));
  for (const [index, item] of other.entries()) {
    if (inKept.has(keyOf(item)) || inBase.has(keyOf(item))) continue;
    const later = new Set(other.slice(index + 1).map(keyOf));
    const at = merged.findIndex((each) => later.has(keyOf(each)));
    merged.splice(at < 0 ? merged.length : at, 0, item);
  }
  return merged;
}

/**
 * Merges two versions of an agent file that differ only inside the fence, item by item. Git compares lines, and so
 * sees a conflict wherever two branches touch neighbouring bullets. Throws if they changed one bullet in two ways,
 * or the text outside the fence, unless a person has `chosen` a side.
 */
export function mergeFences(
  path: string,
  texts: Sides<string | undefined>,
  idFor: Renumber,
  chosen?: 'kept' | 'other',
): string {
  const [base, kept, other] = [texts.base, texts.kept, texts.other].map((text) => parseAgentFile(path, '.', text)) as [
    AgentFile,
    AgentFile,
    AgentFile,
  ];
  const frameOf = ({ lines, fence }: AgentFile): string[] =>
    fence ? [lines.slice(0, fence.open + 1).join(''), lines.slice(fence.close).join('')] : [];
  const [above, below] = frameOf(chosen === 'other' ? other : kept);
  if (chosen && !(kept.fence && other.fence)) return texts[chosen] ?? '';
  const refuse = (line: number, problem: string): never => {
    throw new FileProblem(path, line, problem, 'Resolve the conflict in this file by hand, then run again.');
  };
  if (!above || (!chosen && String(frameOf(kept)) !== String(frameOf(other)))) {
    refuse(
      kept.lines.findIndex((line, index) => line !== other.lines[index]) + 1,
      'unresolved git conflict outside the fence',
    );
  }

  const groups = {
    base: readItems(base.section ?? [], ({ id }) => id),
    kept: readItems(kept.section ?? [], idFor),
    other: readItems(other.section ?? [], idFor),
  };
  const { eol } = styleOf(kept);
  const titles = mergeLists(
    { base: [], kept: [...groups.kept.keys()], other: [...groups.other.keys()] },
    (title) => title,
  );
  const items = titles.flatMap((title) => {
    const [inBase = [], inKept = [], inOther = []] = [groups.base, groups.kept, groups.other].map((side) =>
      side.get(title),
    );
    const merged = mergeLists({ base: inBase, kept: inKept, other: inOther }, ({ key }) => key);
    // One side removed the heading with its last rule, and the other put a new one under it.
    const heading = title ? (inKept[0] ?? inOther[0]) : undefined;
    return heading && merged.length > 0 && merged[0]?.key !== heading.key ? [heading, ...merged] : merged;
  });
  const isLoose = [...groups.kept.values()].some((own) =>
    own.some(({ bullet, blanks }, at) => bullet && own[at - 1]?.bullet && blanks.length > 0),
  );
  const ofChosen = new Set(chosen ? [...groups[chosen].values()].flat().map(({ key }) => key) : []);
  const settled = new Set(items.flatMap(({ key, bullet }) => (ofChosen.has(key) ? (bullet?.id ?? []) : [])));
  const seen = new Map<number, Item>();
  const body = items.flatMap((item, index) => {
    const id = item.bullet?.id ?? -1;
    const earlier = seen.get(id);
    if (earlier?.key === item.key || (settled.has(id) && !ofChosen.has(item.key))) return [];
    if (earlier && !chosen && texts.kept !== texts.other)
      refuse(item.bullet?.line ?? 1, `both branches changed the bullet of rule ${id}`);
    if (id >= 0) seen.set(id, item);
    if (texts.kept === texts.other) return [...item.blanks, ...item.lines];
    const isListItem = item.bullet && items[index - 1]?.bullet && !isLoose;
    return [...(isListItem ? [] : item.blanks.length > 0 ? item.blanks : [eol]), ...item.lines];
  });
  return [above, ...body, kept.section?.at(-1)?.kind === 'blank' ? eol : '', below].join('');
}
