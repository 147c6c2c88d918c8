import { expect, test } from 'vitest';
import { withStopHook } from '../../src/agent-files/hook-settings.js';
import { makeProject } from '../support/project.js';

const isSubsequence = (part, whole) =>
  [...whole].reduce((rest, character) => (rest[0] === character ? rest.slice(1) : rest), part) === '';

test.each([
  undefined,
  '{}',
  '{"model":"x"}',
  '\uFEFF{\r\n\t"permissions": {"allow": ["a",  "b"]}\r\n}',
  '{\n    "hooks": {\n        "PreToolUse": []\n    }\n}\n',
  '{\n  "hooks": {\n    "Stop": [\n      { "hooks": [{ "type": "command", "command": "make" }] }\n    ]\n  }\n}\n',
])('a hook is added to %j once, and every other byte stays', (before) => {
  const after = withStopHook(before, 'settings.json', 'braindump review --hook');
  expect(JSON.parse(after.trim()).hooks.Stop.at(-1).hooks).toMatchObject([
    { type: 'command', command: 'braindump review --hook' },
  ]);
  expect(isSubsequence(before ?? '', after)).toBe(true);
  expect(/(?<!\r)\n/.test(after) && after.includes('\r\n')).toBe(false);
  expect(withStopHook(after, 'settings.json', 'braindump review --hook')).toBe(after);
});

test('init --hook serves the agents in use, and writes nothing if their settings are broken', async () => {
  const project = makeProject({ '.codex/config.toml': '', '.claude/settings.json': '{\n"hooks": []}' });
  expect((await project.braindump(['init', '--hook'])).stderr).toMatch(/settings.json:2: this should be an object/);
  expect(project.git('status', '--porcelain')).toBe('');
  project.remove('.claude');
  expect((await project.braindump(['init', '--hook'])).stdout).toMatch(/created .codex\/hooks.json[\s\S]*trust/);
  expect(project.has('.claude')).toBe(false);
});
