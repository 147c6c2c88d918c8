import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../src/cli/program.js';
import { makeFolder } from './support/project.js';

const read = (path) => readFileSync(path, 'utf8');
const PAGES = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []))];

test('the README shows the workflow that init copies', () => {
  expect(read('README.md')).toContain(`\`\`\`yaml\n${read('templates/workflow.yml')}\`\`\``);
});

test("the README's output is the demo's", async () => {
  const { stdout } = await makeFolder().braindump(['demo']);
  const shown = /```console\n([^`]|`(?!``))*/.exec(read('README.md'))[0].split('\n').slice(1);
  expect(shown.length).toBeGreaterThan(10);
  expect(shown.filter((line) => line !== '...' && !stdout.includes(line))).toEqual([]);
});

test('the command reference has every command and flag, and no other flag', () => {
  const program = createProgram(
    async () => {},
    process,
    () => {},
  );
  const reference = read('docs/commands.md');
  const flags = [program, ...program.commands].flatMap(({ options }) => options.map(({ long }) => long));
  const documented = [...reference.matchAll(/`(--[a-z-]+)/g)].map(([, flag]) => flag);
  expect(new Set(documented)).toEqual(new Set(flags.filter((flag) => flag !== '--version')));
  for (const command of program.commands) expect(reference).toContain(`\`${command.name()}\``);
});

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
