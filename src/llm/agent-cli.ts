import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { z } from 'zod';
import type { Environment } from '../environment.js';
import { readBytes } from '../workspace/read.js';
import { findLogin } from './cli-login.js';
import { locateCli } from './endpoint.js';
import {
  blamesRequest,
  CALL_TIMEOUT_MS,
  NO_REPLY,
  type Prompt,
  type Provider,
  type Reply,
  TIMED_OUT,
} from './provider.js';
import { type CliSpec, EXECUTABLES } from './spec.js';

const amount = z.number().catch(0);
const claudeResult = z.object({
  type: z.literal('result'),
  subtype: z.string().catch(''),
  is_error: z.boolean().catch(false),
  result: z.string().catch(''),
  errors: z.array(z.string()).catch([]),
  structured_output: z.unknown().optional(),
  total_cost_usd: z.number().optional(),
  usage: z
    .object({
      input_tokens: amount,
      output_tokens: amount,
      cache_read_input_tokens: amount,
      cache_creation_input_tokens: amount,
    })
    .optional(),
});
const codexEvent = z.object({
  type: z.string(),
  message: z.string().optional(),
  error: z.object({ message: z.string() }).optional(),
  usage: z.object({ input_tokens: amount, cached_input_tokens: amount, output_tokens: amount }).optional(),
});

type Run = (args: string[], input: string) => Promise<{ stdout: string; failure?: string; timedOut: boolean }>;

/** The values in `texts` that are JSON of this shape. With `--verbose` set, Claude Code prints an array. */
function readEvents<T>(texts: string[], shape: z.ZodType<T>): T[] {
  return texts.flatMap((text) => {
    try {
      return [JSON.parse(text)].flat().flatMap((value) => shape.safeParse(value).data ?? []);
    } catch {
      return [];
    }
  });
}

function blame(command: string, message: string): Pick<Reply, 'flaw' | 'fault'> {
  return blamesRequest(message)
    ? { flaw: message }
    : { fault: `${command} failed (${message}). Check that it is up to date, logged in and within its limits.` };
}

async function askClaude(run: Run, prompt: Prompt, model: string | undefined): Promise<Reply> {
  // Claude Code sends the file that an `@path` names, even with its tools off.
  const escapeMentions = (text: string): string => text.replaceAll('@', '\\u0040');
  const { stdout, failure, timedOut } = await run(
    [
      ...['-p', '--output-format', 'json', '--json-schema', JSON.stringify(prompt.jsonSchema)],
      ...['--tools', '', '--strict-mcp-config', '--safe-mode', '--no-session-persistence'],
      ...[
        '--system-prompt',
        'You analyse code reviews and answer in JSON. In the request, \\u0040 stands for an at sign.',
      ],
      ...(model ? ['--model', model] : []),
    ],
    escapeMentions(`${prompt.instructions}\n\n${prompt.material}`),
  );
  if (timedOut) return { ...NO_REPLY, flaw: TIMED_OUT };
  const result = readEvents([stdout], claudeResult).at(-1);
  if (!result) return { ...NO_REPLY, ...blame('claude', failure ?? 'it printed no result') };
  const [cacheRead, cacheWrite] = [result.usage?.cache_read_input_tokens, result.usage?.cache_creation_input_tokens];
  const input = (result.usage?.input_tokens ?? 0) + (cacheRead ?? 0) + (cacheWrite ?? 0);
  const text = result.structured_output ? JSON.stringify(result.structured_output) : result.result;
  const reply = {
    text: text.replaceAll('\\\\u0040', '@'),
    tokens: { input, output: result.usage?.output_tokens ?? 0, cacheRead, cacheWrite },
    dollars: result.total_cost_usd,
  };
  if (/^error_max_(?:turns|structured_output_retries)$/.test(result.subtype)) return { ...reply, flaw: result.subtype };
  // An API failure has the subtype "success" too.
  if (!result.is_error && result.subtype === 'success') return reply;
  return { ...reply, ...blame('claude', result.errors.join('; ') || result.result || result.subtype) };
}

async function askCodex(
  run: Run,
  prompt: Prompt,
  model: string | undefined,
  folder: string,
  loginArgs: string[],
): Promise<Reply> {
  const [schemaFile, answerFile] = [join(folder, 'schema.json'), join(folder, 'answer.json')];
  writeFileSync(schemaFile, JSON.stringify(prompt.jsonSchema));
  const { stdout, failure, timedOut } = await run(
    [
      ...['exec', '--skip-git-repo-check', '--ephemeral', '--ignore-user-config', '-s', 'read-only'],
      ...['--disable', 'shell_tool', '--output-schema', schemaFile, '-o', answerFile, '--json'],
      ...loginArgs,
      ...(model ? ['-m', model] : []),
      '-',
    ],
    `${prompt.instructions}\n\nUse no tools.\n\n${prompt.material}`,
  );
  if (timedOut) return { ...NO_REPLY, flaw: TIMED_OUT };
  const events = readEvents(stdout.split('\n'), codexEvent);
  const usage = events.findLast(({ type }) => type === 'turn.completed')?.usage;
  const reply = {
    text: readBytes(answerFile)?.toString('utf8') ?? '',
    tokens: {
      input: usage?.input_tokens ?? 0,
      output: usage?.output_tokens ?? 0,
      cacheRead: usage?.cached_input_tokens,
    },
  };
  if (!failure) return reply;
  const last = events.findLast(({ error, message }) => error ?? message);
  return { ...reply, ...blame('codex', last?.error?.message ?? last?.message ?? failure) };
}

const openFolders = new Set<string>();

function removeFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  openFolders.delete(folder);
}

// An interruption exits without running `finally`. execa ends the children itself.
process.on('exit', () => openFolders.forEach(removeFolder));

export function createCliProvider(spec: CliSpec, env: Environment): Provider {
  const executable = locateCli(spec, env);
  const login = findLogin(spec, env);
  return {
    attributes: {
      'gen_ai.operation.name': 'invoke_agent',
      'gen_ai.provider.name': spec.provider === 'codex' ? 'openai' : 'anthropic',
      'gen_ai.agent.name': EXECUTABLES[spec.provider],
      'gen_ai.request.model': spec.model,
    },
    async complete(prompt) {
      const folder = mkdtempSync(join(tmpdir(), 'braindump-'));
      openFolders.add(folder);
      const cwd = join(folder, 'empty');
      const run: Run = async (args, input) => {
        const { stdout, stderr, failed, exitCode, signal, code, timedOut } = await execa(executable, args, {
          cwd,
          input,
          // A managed Stop hook runs even here, and must not start another review.
          env: { ...login.env, CLAUDE_CODE_DISABLE_ATTACHMENTS: '1', BRAINDUMP_NESTED: '1' },
          extendEnv: false,
          reject: false,
          timeout: CALL_TIMEOUT_MS,
        });
        const lastWords = stderr?.trim().split('\n').slice(-3).join(' ');
        const failure = failed ? lastWords || `it ended with ${exitCode ?? signal ?? code}` : undefined;
        return { stdout: stdout ?? '', failure, timedOut };
      };
      try {
        mkdirSync(cwd);
        return await (spec.provider === 'codex' ? askCodex : askClaude)(run, prompt, spec.model, folder, login.args);
      } finally {
        removeFolder(folder);
      }
    },
  };
}
