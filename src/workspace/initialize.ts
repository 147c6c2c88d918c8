import { appendFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../errors.js';
import { detectEncoding } from '../text/decode.js';
import { readBytes, readPackaged } from './read.js';
import { HOME_FOLDER, type Workspace } from './workspace.js';
import { writeAtomic } from './write.js';

const IGNORED = [`${HOME_FOLDER}/data/`, `${HOME_FOLDER}/last_run.json`];
/** By their names in `templates/`. */
export const WORKFLOWS = {
  workflow: '.github/workflows/braindump.yml',
  'review-workflow': '.github/workflows/braindump-review.yml',
};
export type Workflow = keyof typeof WORKFLOWS;

/** The values in which a new config differs from the template. */
export interface Choices {
  repo?: string;
  model?: string;
  embeddingModel?: string;
  filename: string;
  also: string[];
}

function fillTemplate({ repo, model, embeddingModel, filename, also }: Choices): string {
  const settings = { repo, model, filename, also };
  let text = readPackaged('templates/config.toml');
  for (const [key, value] of Object.entries(settings)) {
    const line = `${key} = ${JSON.stringify(value)?.replaceAll('","', '", "')}`;
    if (value !== undefined) text = text.replace(new RegExp(`^(?:# )?${key} = .*`, 'm'), () => line);
  }
  return embeddingModel
    ? text.replace(/^model = .*/m, (line) => `${line}\nembedding_model = ${JSON.stringify(embeddingModel)}`)
    : text;
}

function missingIgnores(bytes: Buffer = Buffer.alloc(0)): string {
  if (detectEncoding(bytes) !== 'utf-8') {
    throw new UserError('.gitignore:1: the file is UTF-16, which git cannot read. Save it as UTF-8.');
  }
  const text = new TextDecoder().decode(bytes);
  const bare = (line: string): string => line.trim().replace(/^\/|\/$/g, '');
  const present = new Set(text.split('\n').map(bare));
  const eol = text.includes('\r\n') ? '\r\n' : '\n';
  const lines = IGNORED.filter((entry) => !present.has(bare(entry)))
    .map((entry) => entry + eol)
    .join('');
  return lines && text && !text.endsWith('\n') ? eol + lines : lines;
}

export interface Initialized {
  /** What was created or changed; existing files are never replaced. */
  paths: string[];
  undo(): void;
}

export function initializeRepository(
  workspace: Workspace,
  choices: Choices,
  workflows: readonly Workflow[] = [],
): Initialized {
  const { root, home } = workspace;
  const ignoreFile = join(root, '.gitignore');
  const ignoresBefore = readBytes(ignoreFile, '.gitignore');
  const ignores = missingIgnores(ignoresBefore);
  const hadHome = existsSync(home);
  // First, so that no interruption leaves downloaded comments where git would pick them up.
  if (ignores) appendFileSync(ignoreFile, ignores);

  const files = {
    [`${HOME_FOLDER}/rule_overrides.jsonl`]: '',
    [`${HOME_FOLDER}/config.toml`]: fillTemplate(choices),
    ...Object.fromEntries(workflows.map((name) => [WORKFLOWS[name], readPackaged(`templates/${name}.yml`)])),
  };
  const missing = Object.entries(files).filter(([path]) => !existsSync(join(root, path)));
  for (const [path, text] of missing) writeAtomic(join(root, path), text);
  mkdirSync(workspace.dataDir, { recursive: true });

  return {
    paths: [...missing.map(([path]) => path), ...(ignores ? ['.gitignore'] : [])],
    undo() {
      for (const path of hadHome ? missing.map(([name]) => join(root, name)) : [home])
        rmSync(path, { recursive: true, force: true });
      if (ignoresBefore) writeFileSync(ignoreFile, ignoresBefore);
      else rmSync(ignoreFile);
    },
  };
}

export function initializeStandalone({ home }: Workspace): Initialized {
  const created = mkdirSync(home, { recursive: true });
  if (!readBytes(join(home, '.gitignore'))?.length) writeFileSync(join(home, '.gitignore'), '*\n');
  return { paths: [], undo: () => created && rmSync(created, { recursive: true, force: true }) };
}
