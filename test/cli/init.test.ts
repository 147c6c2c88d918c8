import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { makeFolder, makeProject } from '../support/project.js';

test('init writes its files and the ignore entries, and a second init changes nothing', async () => {
  const project = makeProject({ '.gitignore': 'dist' });
  const first = await project.braindump(['init']);
  expect(first.stdout).toContain('braindump run');
  expect(project.read('.gitignore')).toBe('dist\n.braindump/data/\n.braindump/last_run.json\n');
  expect(project.read('.braindump/rule_overrides.jsonl')).toBe('');
  expect(project.read('.braindump/config.toml')).toMatch(/^# .*\nmin_score = 0.5$/m);
  expect(project.has('.braindump/data')).toBe(true);
  expect(project.has('.github')).toBe(false);

  project.commit();
  const second = await project.braindump(['init', '--filename', 'CLAUDE.md']);
  expect(second.exitCode).toBe(0);
  expect(second.stderr).toContain('left as it is');
  expect(project.git('status', '--porcelain')).toBe('');
});

test('init proposes the existing agent file, upstream and the agents in use, but no model', async () => {
  const project = makeProject({ 'CLAUDE.md': '# Notes\n\nBe kind.\n', '.cursor/rules/own.mdc': 'x', 'src/a.ts': '' });
  project.git('remote', 'add', 'upstream', 'git@github.com:origin-of/shop.git');
  const { stdout } = await project.braindump(['init', '--json'], {
    cwd: 'src',
    env: { ANTHROPIC_API_KEY: 'sk-secret' },
  });
  expect(JSON.parse(stdout)).toMatchObject({
    repo: 'origin-of/shop',
    filename: 'CLAUDE.md',
    also: ['cursor'],
    model: 'offline',
  });
  expect(stdout).toContain('anthropic:');
  expect(stdout + project.read('.braindump/config.toml')).not.toContain('sk-secret');
});

test.each([
  ['a bridge', (project) => project.write('CLAUDE.md', '@AGENTS.md\n')],
  ['a symlink', (project) => symlinkSync('AGENTS.md', project.path('CLAUDE.md'))],
])('a CLAUDE.md that is %s to a missing AGENTS.md asks for AGENTS.md', async (_name, make) => {
  const project = makeProject();
  make(project);
  expect(JSON.parse((await project.braindump(['init', '--json'])).stdout).filename).toBe('AGENTS.md');
});

test('.gitignore keeps its BOM and line endings, and entries it has are not repeated', async () => {
  const project = makeProject({ '.gitignore': '\uFEFF/.braindump/data\r\n' });
  await project.braindump(['init']);
  expect(project.read('.gitignore')).toBe('\uFEFF/.braindump/data\r\n.braindump/last_run.json\r\n');
});

test('a UTF-16 .gitignore, which git cannot read, is refused before anything is written', async () => {
  const project = makeProject({ '.gitignore': Buffer.from('\uFEFFdist\r\n', 'utf16le') });
  const result = await project.braindump(['init']);
  expect([result.exitCode, result.stderr]).toEqual([2, expect.stringMatching(/\.gitignore:1: .*UTF-16/)]);
  expect(project.has('.braindump')).toBe(false);
});

test('init outside a repository says what to do instead', async () => {
  const result = await makeFolder().braindump(['init']);
  expect([result.exitCode, result.stderr]).toEqual([2, expect.stringContaining('--repo')]);
});
