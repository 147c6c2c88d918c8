import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'prettier';

const CLOSE = '<!-- /braindump -->';

/**
 * What a maintainer does, by week. Each edit gets a rule that no other edit has touched, and returns what must hold
 * from then on: `present` texts, a `reworded` or `gone` id, and `until`, the week in which it is taken back.
 */
export function editsFor(root) {
  const file = join(root, 'AGENTS.md');
  const overrides = join(root, '.braindump', 'rule_overrides.jsonl');
  const change = async (edit) => writeFileSync(file, await edit(readFileSync(file, 'utf8')));
  const bullet = (id) => new RegExp(`^- (?:(?!\\n- )[^])*?<!-- rule:${id} -->\\n`, 'm');
  const override = (line) => appendFileSync(overrides, `${JSON.stringify(line)}\n`);

  const reword = async ({ id }) => {
    const line = `- Follow house rule ${id}, in our words. <!-- rule:${id} -->`;
    await change((text) => text.replace(bullet(id), `${line}\n`));
    return { present: [line], reworded: id };
  };
  const remove = async ({ id }) => {
    await change((text) => text.replace(bullet(id), ''));
    return { gone: id };
  };
  return {
    2: ({ text }) => {
      rmSync(file);
      return { present: [text] };
    },
    4: reword,
    7: remove,
    11: async ({ id }) => {
      const [line] = readFileSync(file, 'utf8').match(bullet(id));
      await change((text) => text.replace(line, '').replace(CLOSE, () => `## Above all\n\n${line}\n${CLOSE}`));
      return { present: [`## Above all ${line}`] };
    },
    16: async () => {
      const ours = '## Ours\n\nSome prose of ours.\n\n- A bullet of ours.\n- Another. <!-- rule:-3 -->\n';
      await change((text) => `# Notes\n\nText above.\n\n${text.replace(CLOSE, `${ours}\n${CLOSE}`)}`);
      return { present: [ours, '# Notes Text above.'] };
    },
    20: async () => {
      await change((text) => format(text, { parser: 'markdown', proseWrap: 'always', printWidth: 60 }));
      return {};
    },
    24: () => {
      override({ text: 'Sign the release notes.', category: 'process' });
      return { present: ['Sign the release notes.'] };
    },
    27: ({ id }) => {
      override({ id, text: 'Mind what the override says.' });
      return { present: [`Mind what the override says. <!-- rule:${id} -->`], reworded: id };
    },
    32: ({ id }) => {
      override({ id, drop: true });
      return { gone: id, until: 44 };
    },
    36: remove,
    40: reword,
    44: () => {
      const lines = readFileSync(overrides, 'utf8').trimEnd().split('\n');
      const { id } = JSON.parse(lines.pop());
      writeFileSync(overrides, `${lines.join('\n')}\n`);
      return { present: [`<!-- rule:${id} -->`] };
    },
  };
}
