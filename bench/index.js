// npm run bench [-- NAME...]
import { existsSync } from 'node:fs';
import { SHARED } from './offline-corpus.js';

const BENCHMARKS = { quality: './offline-quality.js', speed: './speed.js', weekly: './weekly.js' };
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);

if (!names.every((name) => name in BENCHMARKS)) {
  console.error(`The benchmarks are: ${Object.keys(BENCHMARKS).join(', ')}.`);
  process.exit(2);
}
if (!existsSync(SHARED)) {
  console.error(
    `The review histories are not in ${SHARED}. Set BRAINDUMP_SHARED to the folder that holds corpus/ and tools/.`,
  );
  process.exit(2);
}
for (const name of names) {
  const { run } = await import(BENCHMARKS[name]);
  if (!(await run())) {
    console.error(`${name}: a target was missed.`);
    process.exitCode = 1;
  }
  console.log();
}
