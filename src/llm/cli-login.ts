import { join } from 'node:path';
import toml from '@iarna/toml';
import type { Environment } from '../environment.js';
import { UserError } from '../errors.js';
import { isObject } from '../text/json-shape.js';
import { readCache, readText } from '../workspace/read.js';
import type { CliSpec } from './spec.js';

/**
 * What an agent CLI needs to reach the same account as it does from the user's shell. Without it the CLI would fall
 * back on a personal login. It reads text that anyone could have written, so it gets no other secret.
 */
export interface Login {
  env: Environment;
  args: string[];
}

type Table = Record<string, unknown>;

const SYSTEM =
  /^(?:PATH|PATHEXT|HOME|USER|LOGNAME|LANG|LC_\w+|TMPDIR|TEMP|TMP|XDG_\w+|DBUS_SESSION_BUS_ADDRESS|USERPROFILE|(?:LOCAL)?APPDATA|PROGRAMDATA|SYSTEMROOT|COMSPEC|(?:HTTPS?|ALL|NO)_PROXY|NODE_EXTRA_CA_CERTS|NODE_USE_SYSTEM_CA|SSL_CERT_\w+)$/i;
const GITHUB_TOKEN = /^(?:GH|GITHUB)_\w*TOKEN$/i;

const CLAUDE = [
  /^ANTHROPIC_(?!API_KEY$|ADMIN_)/,
  /^CLAUDE_CONFIG_DIR$|^CLAUDE_CODE_(?:USE_|SKIP_\w+_AUTH$|OAUTH_|CLIENT_|CERT_|PROXY_|API_KEY_HELPER_|DISABLE_|GIT_BASH_PATH$)/,
  /^(?:API_TIMEOUT_MS|DISABLE_(?:TELEMETRY|ERROR_REPORTING|PROMPT_CACHING\w*))$/,
  // These choose an account and are no secrets. A company's managed settings may switch their cloud on unseen.
  /^(?:AWS_(?:PROFILE|(?:DEFAULT_)?REGION|CONFIG_FILE)|CLOUD_ML_REGION|VERTEX_REGION_\w+|G(?:OOGLE_)?CLOUD_PROJECT)$/,
];
const AWS = /^AWS_/;
/** Each switch of Claude Code, and the cloud's own variables that it then needs. */
const CLOUDS: [RegExp, RegExp][] = [
  [/^CLAUDE_CODE_USE_\w*(?:BEDROCK|MANTLE|AWS)$/, AWS],
  [/^CLAUDE_CODE_USE_VERTEX$/, /^(?:GOOGLE_(?:APPLICATION_CREDENTIALS$|CLOUD_)|CLOUDSDK_)/],
  [/^CLAUDE_CODE_USE_FOUNDRY$/, /^(?:AZURE_(?:CLIENT_|TENANT_|AUTHORITY_|FEDERATED_|CONFIG_DIR$)|IDENTITY_|MSI_)/],
];

const CODEX = /^(?:CODEX_(?:HOME|API_KEY|ACCESS_TOKEN|CA_CERTIFICATE)|OPENAI_(?:BASE_URL|ORGANIZATION|PROJECT))$/;
const CODEX_LOGIN_SETTINGS = [
  'model_provider',
  'openai_base_url',
  'chatgpt_base_url',
  'cli_auth_credentials_store',
  'forced_login_method',
  'forced_chatgpt_workspace_id',
];

const tableOf = (value: unknown): Table => (isObject(value) ? value : {});

/** `wanted` has names and patterns. */
function pick(env: Environment, wanted: unknown[]): Environment {
  const isWanted = (name: string): boolean =>
    [SYSTEM, ...wanted].some((each) => (each instanceof RegExp ? each.test(name) : each === name));
  return Object.fromEntries(Object.entries(env).filter(([name]) => isWanted(name) && !GITHUB_TOKEN.test(name)));
}

/** The path of a CLI's own settings file, whose folder a variable may move. */
function settingsFile(env: Environment, variable: string, folder: string, name: string): string | undefined {
  const home = env.HOME || env.USERPROFILE;
  const place = env[variable] || (home && join(home, folder));
  return place && join(place, name);
}

function findClaudeLogin(env: Environment): Login {
  const file = settingsFile(env, 'CLAUDE_CONFIG_DIR', '.claude', 'settings.json');
  const settings = { ...env, ...tableOf(file && readCache<Table>(file)?.env) };
  const switchedOn = Object.keys(settings).filter((name) => /^(?:1|true|yes|on)$/i.test(String(settings[name])));
  const clouds = CLOUDS.filter(([cloud]) => switchedOn.some((name) => cloud.test(name))).map(([, needs]) => needs);
  // Claude Code would bill ANTHROPIC_API_KEY instead of the subscription, so it gets the key only for a gateway.
  return { env: pick(env, [...CLAUDE, ...clouds, settings.ANTHROPIC_BASE_URL && 'ANTHROPIC_API_KEY']), args: [] };
}

function readCodexConfig(env: Environment): Table {
  const file = settingsFile(env, 'CODEX_HOME', '.codex', 'config.toml');
  const text = (file && readText(file)) ?? '';
  try {
    const config = toml.parse(text);
    return { ...config, ...tableOf(tableOf(config.profiles)[String(config.profile)]) };
  } catch (error) {
    // The parser's own message quotes the file, which may hold a key.
    const line = Number((error as { line?: number }).line ?? 0) + 1;
    throw new UserError(
      `${file}:${line}: this is not TOML 1.0, so the account that Codex uses is unknown. Correct the line.`,
    );
  }
}

/** Other users of a machine can read a command line, so the secrets that a provider spells out move into variables. */
function moveSecrets(provider: Table): { provider: Table; secrets: Record<string, string> } {
  const { http_headers, experimental_bearer_token: token, ...rest } = provider;
  const secrets: Record<string, string> = {};
  function toVariable(secret: unknown): string {
    const name = `BRAINDUMP_CODEX_SECRET_${Object.keys(secrets).length}`;
    secrets[name] = String(secret);
    return name;
  }
  const headers = Object.entries(tableOf(http_headers)).map(([header, value]) => [header, toVariable(value)]);
  if (headers.length > 0) rest.env_http_headers = { ...Object.fromEntries(headers), ...tableOf(rest.env_http_headers) };
  if (token) rest.env_key ??= toVariable(token);
  return { provider: rest, secrets };
}

/** Codex is told to ignore its config, which could start MCP servers. The part about the account is given back as flags. */
function findCodexLogin(env: Environment): Login {
  const config = readCodexConfig(env);
  const name = String(config.model_provider ?? 'openai');
  const own = tableOf(config.model_providers)[name];
  const { provider, secrets } = moveSecrets(tableOf(own));
  const settings = {
    ...Object.fromEntries(CODEX_LOGIN_SETTINGS.map((key) => [key, config[key]])),
    // Another provider may not have Codex's usual model.
    model: name === 'openai' ? undefined : config.model,
    model_providers: own && { [name]: provider },
  };
  const args = Object.entries(settings).flatMap(([key, value]) =>
    value === undefined ? [] : ['-c', `${key}=${toml.stringify.value(value as toml.AnyJson)}`],
  );
  const wanted = [
    CODEX,
    provider.env_key,
    ...Object.values(tableOf(provider.env_http_headers)),
    (env.OPENAI_BASE_URL || config.openai_base_url) && 'OPENAI_API_KEY',
    name.includes('bedrock') && AWS,
  ];
  return { env: { ...pick(env, wanted), ...secrets }, args };
}

export function findLogin({ provider }: CliSpec, env: Environment): Login {
  return provider === 'codex' ? findCodexLogin(env) : findClaudeLogin(env);
}
