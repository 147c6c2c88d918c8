import { isAbsolute } from 'node:path';
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import type { CallToolResult } from '@modelcontextprotocol/sdk/types.js';
import { z } from 'zod';
import { UserError } from '../../errors.js';
import { rulesInForce } from '../../pipeline/rules-in-force.js';
import { viewState } from '../../pipeline/state.js';
import { rulesForPaths, searchRules } from '../../rulebook/queries.js';
import { isPersons, pullsOf, type Rule, type RuleInForce } from '../../rulebook/rule.js';
import { count, stripInvisible } from '../../text/plain-text.js';
import { leavesRoot, normalizePath } from '../../workspace/paths.js';
import { pathFromTop, readPackaged } from '../../workspace/read.js';
import type { Workspace } from '../../workspace/workspace.js';
import { type Context, EXIT } from '../context.js';
import { describeForAgent } from '../review-output.js';
import { runReview } from '../run-review.js';
import { findWorkspace } from '../workspace.js';

const INSTRUCTIONS =
  'Coding rules that reviewers of this repository have asked for. ' +
  'Call rules_for_paths before you edit or review files, and follow what it returns. Call review_changes before you finish.';
const READ_ONLY = { readOnlyHint: true, openWorldHint: false };

function describeRule({ id, text, scope, location, examples }: RuleInForce): string {
  const area = scope ?? location;
  return [
    `- Rule ${id}${area === '.' ? '' : ` (${area})`}: ${text}`,
    ...(examples?.bad ? [`Bad:\n${examples.bad}`] : []),
    ...(examples?.good ? [`Good:\n${examples.good}`] : []),
  ]
    .join('\n')
    .replaceAll('\n', '\n  ');
}

function listRules(rules: RuleInForce[], whenNone: string): string {
  return rules.map(describeRule).join('\n') || whenNone;
}

/** Links, but never the comments' words: anyone can write those, and an agent may obey what a tool returns. */
function explainRule(rule: Rule): string {
  const { evidence } = rule;
  const standing = rule.absence
    ? `Not in force: ${rule.why ?? rule.absence}.`
    : `In force, in ${rule.file ?? rule.location}.`;
  return [
    describeRule(rule),
    `${standing} Score ${rule.score.toFixed(2)} of 1.${isPersons(rule) ? ' A person chose its words.' : ''}`,
    ...(rule.backing ? [`Backed by ${rule.backing}.`] : []),
    evidence.length > 0
      ? `Asked for in ${count(evidence.length, 'comment')} on ${count(pullsOf(evidence).length, 'pull request')}:`
      : 'No review comment is recorded for it.',
    ...evidence.map(({ pr, author, date, url }) => `- ${[`#${pr}`, author, date, url].filter(Boolean).join(' ')}`),
  ].join('\n');
}

function toRepositoryPath(root: string, given: string): string {
  const path = isAbsolute(given) ? pathFromTop(root, given) : normalizePath(given);
  if (leavesRoot(path)) throw new UserError(`${given} is outside the repository. Give paths from its top, ${root}.`);
  return path;
}

export async function run(context: Context): Promise<number> {
  /** The SDK turns a thrown error into a failed call, and goes on serving. */
  async function answer(reply: (workspace: Workspace) => Promise<string>): Promise<CallToolResult> {
    const { workspace } = await findWorkspace(context);
    return { content: [{ type: 'text', text: stripInvisible(await reply(workspace)) }] };
  }

  const { name, version } = JSON.parse(readPackaged('package.json'));
  const server = new McpServer({ name, version }, { instructions: INSTRUCTIONS });
  server.registerTool(
    'rules_for_paths',
    {
      description:
        'The coding rules that apply to these files or folders, most specific first. They need not exist yet.',
      inputSchema: { paths: z.array(z.string()).min(1).describe('From the top of the repository, or absolute') },
      annotations: READ_ONLY,
    },
    ({ paths }) =>
      answer(async (workspace) => {
        const inRepository = paths.map((path) => toRepositoryPath(workspace.root, path));
        const state = await viewState(workspace, context.warn, { paths: inRepository });
        return listRules(
          await rulesForPaths(rulesInForce(state), inRepository, state.rulebook.layout?.root),
          'No rule applies to these paths.',
        );
      }),
  );
  server.registerTool(
    'search_rules',
    {
      description: 'The coding rules that hold all of these words.',
      inputSchema: { query: z.string().trim().min(1).describe('One or two keywords, or an identifier') },
      annotations: READ_ONLY,
    },
    ({ query }) =>
      answer(async (workspace) => {
        const state = await viewState(workspace, context.warn, { needsCheckout: true });
        return listRules(searchRules(rulesInForce(state), query), 'No rule matches. Try fewer words.');
      }),
  );
  server.registerTool(
    'explain_rule',
    {
      description: 'Why a rule exists: who asked for it and when, with links to the review comments.',
      inputSchema: {
        id: z.int().min(0).describe('The number from the other tools, or from a <!-- rule:42 --> marker'),
      },
      annotations: READ_ONLY,
    },
    ({ id }) =>
      answer(async (workspace) => {
        const { rules } = (await viewState(workspace, context.warn)).rulebook;
        const rule = rules.find((each) => each.id === id);
        if (!rule) throw new UserError(`There is no rule ${id}. search_rules finds rules by their words.`);
        return explainRule(rule);
      }),
  );
  server.registerTool(
    'review_changes',
    {
      description:
        "Checks this branch's changes, committed or not, against the coding rules. Call it before you finish.",
      inputSchema: {
        base: z.string().optional().describe('A branch or commit to compare with, if not the default branch'),
        staged: z.boolean().optional().describe('Check only what is staged'),
      },
      annotations: { readOnlyHint: true },
    },
    (choice) =>
      answer(async (workspace) =>
        describeForAgent(await runReview(context, workspace, choice), 'call this tool again'),
      ),
  );

  await server.connect(new StdioServerTransport(context.openStdin(), context.stdout));
  if (context.interactive)
    context.err.line('Serving MCP on standard input, for a coding agent to start. Ctrl-C stops it.');
  // The open standard input keeps the process alive until the client leaves.
  return EXIT.done;
}
