import { cpSync, readdirSync, statSync, truncateSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { makeFolder } from '../support/project.js';
import { CLOCK, MONEY, minedShop, ORDER } from '../support/shop.js';

const FAULTY_DISK = fileURLToPath(new URL('../support/faulty-disk.cjs', import.meta.url));
const CLOCK_STOPPED = { SOURCE_DATE_EPOCH: '1750000000' };

/** A shop whose next run adds a rule, removes one, records an edit, and writes several files. */
async function shopWithWorkToDo() {
  const shop = await minedShop({ config: '[output]\nalso = ["claude"]\n' });
  shop.review(ORDER);
  shop.override({ id: shop.idOf(MONEY), drop: true }, { text: 'Export one thing a file.', scope: 'src' });
  shop.edit('AGENTS.md', (text) => text.replace(CLOCK, 'Read the clock with `readClock()`.'));
  shop.commit();
  const copy = () => {
    const folder = makeFolder();
    cpSync(shop.root, folder.root, { recursive: true });
    const env = { ...shop.github.env, ...CLOCK_STOPPED };
    const run = () => folder.braindump(['run'], { env });
    const runWithFault = (FAULT) =>
      folder.spawn(['run'], { env: { ...env, NODE_OPTIONS: `--require ${FAULTY_DISK}`, FAULT } });
    const outcome = () => {
      folder.git('add', '-A');
      return folder.git('diff', '--cached');
    };
    return { ...folder, run, runWithFault, outcome };
  };
  const clean = copy();
  const { stderr } = await clean.runWithFault('count');
  return { copy, expected: clean.outcome(), writes: JSON.parse(stderr.split('\n').at(-1)) };
}

/** Spread by a fixed seed, and always including each step that touches a committed file. */
function pickMoments(writes, amount) {
  const moments = new Set(writes.flatMap((path, index) => (/\.md|provenance/.test(path) ? index + 1 : [])));
  for (let seed = 7; moments.size < Math.min(amount, writes.length); ) {
    seed = (seed * 48271) % 2147483647;
    moments.add((seed % writes.length) + 1);
  }
  return [...moments];
}

test.each([
  ['kill', 50],
  ['full', 20],
])(
  "after a %s fault at any of %i moments, the next run ends with a clean run's result",
  { timeout: 900_000 },
  async (fault, amount) => {
    const { copy, expected, writes } = await shopWithWorkToDo();
    const moments = pickMoments(writes, amount);
    expect(moments.length).toBeGreaterThanOrEqual(amount);
    const tryEach = async () => {
      for (let moment = moments.pop(); moment; moment = moments.pop()) {
        const project = copy();
        const broken = await project.runWithFault(`${fault}:${moment}`);
        if (fault === 'kill') expect(broken.signal).toBe('SIGKILL');
        else if (broken.exitCode !== 0) expect(broken.stderr).toMatch(/disk is full/);
        expect((await project.run()).exitCode).toBe(0);
        expect(project.outcome(), `${fault} at write ${moment}, ${writes[moment - 1]}`).toBe(expected);
      }
    };
    await Promise.all([tryEach(), tryEach()]);
  },
);

test.each(['AGENTS.md', 'src/AGENTS.md'])(
  'an edit of %s after an interrupted write is kept, and is the only edit seen',
  async (path) => {
    const { copy, writes } = await shopWithWorkToDo();
    const project = copy();
    await project.runWithFault(`kill:${writes.findIndex((name) => name.includes('src/.AGENTS.md')) + 1}`);
    project.write(path, `My note.\n\n${project.has(path) ? project.read(path) : ''}`);
    await project.run();
    const { rules, unwritten } = project.json('.braindump/provenance.json');
    expect(project.read(path)).toContain('My note.');
    expect(Object.values(rules).filter((rule) => rule.edited)).toHaveLength(1);
    expect(Object.values(rules)).toHaveLength(4);
    expect(Object.values(unwritten).map(({ absence }) => absence)).toEqual(['dropped']);
  },
);

test('a torn cache file costs only its work', async () => {
  const { copy, expected } = await shopWithWorkToDo();
  const sample = copy();
  const caches = readdirSync(sample.path('.braindump/data'), { recursive: true })
    .map((name) => `.braindump/data/${name}`)
    .filter((path) => statSync(sample.path(path)).isFile());
  for (const path of [...caches, '.braindump/last_run.json']) {
    const project = copy();
    truncateSync(project.path(path), Math.floor(statSync(project.path(path)).size / 2));
    await project.run();
    expect(project.outcome(), path).toBe(expected);
  }
});
