import { codeSpan, relativeLink } from '../rulebook/markdown.js';
import type { Rule } from '../rulebook/rule.js';
import { topicOf } from '../rulebook/topics.js';
import { isTopicFile } from '../workspace/paths.js';
import type { AgentFile } from './agent-file.js';
import type { AgentFiles } from './agent-files.js';
import { bulletsOf } from './blocks.js';
import { renderBullet } from './render.js';
import { LINKS_HEADING, type Section } from './section.js';

/** For each agent file, the words that lead to each of its topic files, by link. Adopted files have their own links. */
function linksFor(rules: readonly Rule[], files: AgentFiles): Map<AgentFile, Map<string, string>> {
  const links = new Map<AgentFile, Map<string, string>>();
  const adopted = new Set(rules.flatMap(({ origin, file }) => (origin === 'adopted' ? file : [])));
  for (const rule of rules) {
    const { file, location } = rule;
    if (!file || !isTopicFile(file) || adopted.has(file)) continue;
    const home = files.open(files.pathFor(location));
    const target = `(${relativeLink(home.path, file)})`;
    const topic = topicOf(rule).replace(/^\p{Lu}(?=\p{Ll})/u, (initial) => initial.toLowerCase());
    const own = links.get(home) ?? new Map<string, string>();
    if (!own.has(target)) own.set(target, `Before working on ${topic}, read [${codeSpan(file)}]${target}.`);
    links.set(home, own);
  }
  return links;
}

/** Links each topic file from its rules' own agent file. A link that a person wrote or reworded counts, and stays. */
export function linkTopicFiles(
  files: AgentFiles,
  before: readonly Rule[],
  after: readonly Rule[],
  sectionOf: (file: AgentFile) => Section,
): void {
  const wanted = linksFor(after, files);
  for (const [home, links] of linksFor(before, files)) {
    const obsolete = [...links].flatMap(([target, words]) => (wanted.get(home)?.has(target) ? [] : words));
    for (const bullet of bulletsOf(home.section ?? []))
      if (obsolete.includes(bullet.words)) sectionOf(home).removeKeepingNotes(bullet);
  }
  for (const [home, links] of wanted) {
    const missing = [...links].flatMap(([target, words]) => (home.text?.includes(target) ? [] : words));
    for (const words of missing.sort())
      sectionOf(home).append(LINKS_HEADING, renderBullet(words, undefined, sectionOf(home).style));
  }
}
