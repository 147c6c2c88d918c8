import { existsSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { UserError } from '../../errors.js';
import { viewState } from '../../pipeline/state.js';
import { rulesForPaths, rulesInFolder, searchRules } from '../../rulebook/queries.js';
import { describeRepeats, keepsBeingAsked, REPEAT_ADVICE } from '../../rulebook/repeats.js';
import { describeDecision, isPinned, pullsOf, type RuleInForce, writtenRules } from '../../rulebook/rule.js';
import { decodeText } from '../../text/decode.js';
import { count } from '../../text/plain-text.js';
import { leavesRoot, normalizePath, unquoteGitPath } from '../../workspace/paths.js';
import { pathFromTop } from '../../workspace/read.js';
import { stageDir, type Workspace } from '../../workspace/workspace.js';
import { type Context, EXIT } from '../context.js';
import { ruleJson } from '../rule-json.js';
import { findWorkspace } from '../workspace.js';

type Quotes = Map<number, { body: string; diff: string }>;

/** A typed path starts at the current folder, unless it exists only from the top. Git prints paths from the top. */
function toRepositoryPath({ cwd }: Context, { root, standalone }: Workspace, path: string, fromTop: boolean): string {
  const written = normalizePath(path);
  const local = resolve(cwd, written);
  const isFromTop = standalone || fromTop || (!existsSync(local) && existsSync(join(root, written)));
  return isFromTop && !isAbsolute(written) && !leavesRoot(written) ? written : pathFromTop(root, local);
}

async function readPaths(context: Context, workspace: Workspace, given: readonly string[]): Promise<string[]> {
  const piped = given.includes('-')
    ? decodeText(Buffer.concat(await context.openStdin().toArray()), 'standard input')
    : '';
  const paths = [
    ...given.filter((path) => path !== '-').map((path) => toRepositoryPath(context, workspace, path, false)),
    ...piped
      .split(/[\r\n\0]+/)
      .filter((line) => line.trim())
      .map((line) => toRepositoryPath(context, workspace, unquoteGitPath(line), true)),
  ];
  const outside = paths.find(leavesRoot);
  if (outside) throw new UserError(`--for: ${outside} is outside the repository. Give paths inside it.`);
  return paths;
}

async function findRules(context: Context, workspace: Workspace, id: string | undefined): Promise<RuleInForce[]> {
  const { search, location, for: given } = context.flags;
  const paths = given && (await readPaths(context, workspace, given));
  const state = await viewState(workspace, context.warn, { paths });
  const { rules: all, layout } = state.rulebook;
  if (id) return all.filter((rule) => rule.id === Number(id));
  let rules: RuleInForce[] = writtenRules(state.rulebook);
  if (paths)
    rules = await rulesForPaths(
      (await import('../../pipeline/rules-in-force.js')).rulesInForce(state),
      paths,
      layout?.root,
    );
  if (location) rules = rulesInFolder(rules, toRepositoryPath(context, workspace, location, false), layout?.root);
  return search ? searchRules(rules, search) : rules;
}

async function loadQuotes({ err }: Context, workspace: Workspace, rules: readonly RuleInForce[]): Promise<Quotes> {
  const { loadHistory, readDownloadState } = await import('../../history/store.js');
  const folder = stageDir(workspace, 'download');
  const cited = new Set(rules.flatMap((rule) => rule.evidence.map(({ id }) => id)));
  const comments = readDownloadState(folder) ? loadHistory(folder).comments.filter(({ id }) => cited.has(id)) : [];
  if (comments.length < cited.size)
    err.line('Some comments are not stored here. `braindump download` fetches them; the links work without.');
  return new Map(comments.map(({ id, body, diff }) => [id, { body, diff }]));
}

function printRule({ out }: Context, rule: RuleInForce, quotes?: Quotes): void {
  const { bold, dim, cyan, yellow } = out.paint;
  const pulls = pullsOf(rule.evidence);
  out.line(`${bold(`Rule ${rule.id}`)}  ${rule.text}`);
  if (rule.absence) out.line(`  ${yellow(`Not written: ${rule.why}.`)}`);
  const place = rule.absence ? '' : `, in ${rule.file ?? rule.location}${rule.scope ? ` for ${rule.scope}` : ''}`;
  out.line(
    dim(
      `  Score ${rule.score.toFixed(2)}, ${rule.topic ?? rule.category}${place}, ${describeDecision(rule) ?? `mined by ${rule.origin}`}`,
    ),
  );
  if (rule.backing) out.line(`  Backed by ${rule.backing}.`);
  if (rule.finding) out.line(`  ${yellow(`${isPinned(rule) ? 'Flagged' : 'Reworded'}: ${rule.finding}.`)}`);
  const repeats = describeRepeats(rule);
  if (repeats) out.line(`  ${repeats}${keepsBeingAsked(rule) ? ` ${yellow(REPEAT_ADVICE)}` : ''}`);
  if (pulls.length === 0) out.line('  No review comment is recorded for it.');
  else out.line(`  ${count(rule.evidence.length, 'comment')} in ${count(pulls.length, 'pull request')}:`);
  for (const { id, pr, author, date, path, url } of rule.evidence) {
    out.line(`    ${[`#${pr}`, author, date, path].filter(Boolean).join('  ')}\n      ${cyan(url)}`);
    const quote = quotes?.get(id);
    if (!quote) continue;
    const quoted = (mark: string, text: string): string =>
      text
        .trimEnd()
        .split(/\r\n?|\n/)
        .map((line) => `      ${mark} ${line}`)
        .join('\n');
    out.line(`${dim(quoted('|', quote.diff.split('\n').slice(-8).join('\n')))}\n${quoted('>', quote.body)}\n`);
  }
}

/** Candidates that verification left out have no id, so only a search finds them, and only where the run took place. */
async function printLeftOut({ out }: Context, workspace: Workspace, search: string): Promise<void> {
  const { rulings } = (await import('../../pipeline/rulings.js')).readRulings(workspace);
  const leftOut = rulings.filter(({ fault, rules }) => fault && rules.length === 0);
  for (const { text, finding, fault } of searchRules(leftOut, search))
    out.line(out.paint.dim(`      ${text} (not written: ${finding ?? fault})`));
}

export async function run(context: Context): Promise<number> {
  const { flags, out, err } = context;
  const [given] = context.args;
  const id = given && /^(?:rule:|#)?(\d{1,15})$/i.exec(given)?.[1];
  if (given !== undefined && !id)
    throw new UserError(`"${given}" is not a rule's id. Give its number, or find it with --search.`);
  if (id && (flags.search || flags.location || flags.for))
    throw new UserError('Give an id, or --search, --location or --for, but not both.');
  const { workspace } = await findWorkspace(context);
  const rules = await findRules(context, workspace, id);
  const quotes = flags.verbose ? await loadQuotes(context, workspace, rules) : undefined;

  if (flags.json) {
    const withQuotes = (rule: RuleInForce): RuleInForce => ({
      ...rule,
      evidence: rule.evidence.map((source) => ({ ...source, ...quotes?.get(source.id) })),
    });
    context.printJson({ rules: rules.map(withQuotes).map(ruleJson) });
  } else {
    for (const rule of rules) {
      if (id || quotes) printRule(context, rule, quotes);
      else
        out.line(
          `${out.paint.bold(String(rule.id).padStart(4))}  ${rule.text} ${out.paint.dim(`(${rule.scope ?? rule.file ?? rule.location})`)}`,
        );
    }
    if (flags.search) await printLeftOut(context, workspace, flags.search);
  }
  if (rules.length === 0)
    err.line(id ? `There is no rule ${id}. \`braindump lookup\` lists the rules.` : 'No rule matches.');
  return rules.length > 0 ? EXIT.done : EXIT.findings;
}
