import type { Category } from '../../rulebook/topics.js';

/** The first match wins, so the narrower topics come first. */
const CUES: [Category, RegExp][] = [
  [
    'process',
    /\b(?:change ?logs?|changesets?|commits|commit messages?|pull requests?|prs?|release notes?|rebase|squash)\b/i,
  ],
  ['testing', /\b(?:tests?|testing|fixtures?|mocks?|snapshots?|benchmarks?|coverage)\b/i],
  [
    'security',
    /\b(?:secrets?|passwords?|credentials?|saniti[sz]e|inject\w*|untrusted|constant.time|permissions?|xss)\b/i,
  ],
  ['documentation', /\b(?:docs?|document\w*|docstrings?|comments?|readme|jsdoc|javadoc)\b/i],
  ['errors', /\b(?:errors?|exceptions?|panic\w*|throw|raise|catch|unwrap|log|logs|logg\w+)\b/i],
  ['build', /\b(?:ci|makefiles?|cmake|docker\w*|dependenc\w+|workflows?|lock ?files?|compiler)\b/i],
  ['naming', /\b(?:names?|naming|prefix\w*|suffix\w*|camel ?case|snake.case|pascal ?case)\b/i],
  ['types', /\b(?:types?|typed|casts?|generics?|annotations?|enums?|interfaces?)\b/i],
  ['performance', /\b(?:allocat\w+|performance|faster|cach\w+|hot paths?|memoi[sz]e|lazily)\b/i],
  ['api', /\b(?:apis?|public|endpoints?|deprecat\w+|backwards?)\b/i],
  ['architecture', /\b(?:modules?|layers?|packages?|globals?|singletons?)\b/i],
  ['correctness', /\b(?:null|nil|overflow|validate|check|assert|races?|locks?|await)\b/i],
];

export function isTestPath(path: string): boolean {
  return /(?:^|[/_.-])(?:tests?|testing|testutils?|conftest|specs?|bench\w*|e2e)(?:[/_.-]|$)|Tests?\.\w+$/.test(path);
}

/** By the rule's words, else by where its evidence lies. */
export function categorize(text: string, paths: readonly string[]): Category {
  const cued = CUES.find(([, cue]) => cue.test(text))?.[0];
  return cued ?? (paths.every(isTestPath) ? 'testing' : 'style');
}
