import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const PRETTIER_CONFIG = /^(?:\.prettierrc.*|prettier\.config\..*)$/;
const MARKDOWNLINT_CONFIG = /^\.(?:markdownlint.*|mdlrc)$/;
const TOOL_LISTS = ['package.json', '.pre-commit-config.yaml', 'Makefile', 'lefthook.yml'];

/** What the repository's own Prettier and markdownlint expect of the files that we write. */
export interface HouseStyle {
  indent: string;
  width: number;
  /** Whether its Prettier would lay out Markdown or YAML otherwise than by default. */
  hasOwnPrettier: boolean;
  hasMarkdownlint: boolean;
}

export const USUAL_STYLE: HouseStyle = { indent: '  ', width: 80, hasOwnPrettier: false, hasMarkdownlint: false };

/** Configs are searched as text. They may be code, which must not run here, or need plugins that are not installed. */
export function readHouseStyle(root: string): HouseStyle {
  const namesIn = (folder: string): string[] =>
    statSync(join(root, folder), { throwIfNoEntry: false })?.isDirectory() ? readdirSync(join(root, folder)) : [];
  const read = (path: string): string =>
    statSync(join(root, path), { throwIfNoEntry: false })?.isFile() ? readFileSync(join(root, path), 'utf8') : '';
  const names = namesIn('.');
  const inPackage = /"prettier"\s*:\s*\{[^}]*/.exec(read('package.json'))?.[0] ?? '';
  const config = [...names.filter((name) => PRETTIER_CONFIG.test(name)).map(read), inPackage].join('\n');
  const option = (name: string): string | undefined =>
    new RegExp(`\\b${name}["']?\\s*[:=]\\s*["']?(\\w+)`).exec(
      config.replace(/\boverrides\b[\s\S]*?\n\s{0,4}\]/, ''),
    )?.[1];
  // Prettier falls back on the last section of .editorconfig that covers a file.
  const sections = read('.editorconfig')
    .split(/^(?=\[)/m)
    .filter((section) => /^\[(?:\*\*?\]|.*\bjson\b)/.test(section));
  const editor = (name: string): string | undefined =>
    [...sections.join('').matchAll(new RegExp(`^${name}\\s*=\\s*(\\w+)`, 'gm'))].at(-1)?.[1];

  const usesTabs = (option('useTabs') ?? String(editor('indent_style') === 'tab')) === 'true';
  const indent = usesTabs ? '\t' : ' '.repeat(Math.min(8, Number(option('tabWidth') ?? editor('indent_size')) || 2));
  const width = Number(option('printWidth') ?? editor('max_line_length')) || USUAL_STYLE.width;
  const tools = [...TOOL_LISTS, ...namesIn('.github/workflows').map((name) => `.github/workflows/${name}`)]
    .map(read)
    .join();
  const isUnusual =
    indent !== USUAL_STYLE.indent || width !== USUAL_STYLE.width || /proseWrap|singleQuote|bracketSpacing/.test(config);
  return {
    indent,
    width,
    hasOwnPrettier: isUnusual && (config.trim() !== '' || tools.includes('prettier')),
    hasMarkdownlint: names.some((name) => MARKDOWNLINT_CONFIG.test(name)) || /markdown-?lint/.test(tools),
  };
}
