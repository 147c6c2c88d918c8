import { chmodSync } from 'node:fs';
import { delimiter } from 'node:path';
import { makeFolder } from '../support/project.js';

/** An executable that records how it was called and then runs `script`, which sees `args` and `fs`. */
export function installCli(name, script) {
  const bin = makeFolder();
  bin.write(
    name,
    `#!${process.execPath}
const fs = require('node:fs');
const args = process.argv.slice(2);
process.on('SIGTERM', () => process.exit(fs.writeFileSync(${JSON.stringify(bin.path('ended'))}, '')));
const call = { args, stdin: fs.readFileSync(0, 'utf8'), cwd: process.cwd(), files: fs.readdirSync('.'), env: process.env };
fs.appendFileSync(${JSON.stringify(bin.path('calls'))}, JSON.stringify(call) + '\\n');
${script}`,
  );
  chmodSync(bin.path(name), 0o755);
  return {
    env: { PATH: bin.root + delimiter + process.env.PATH, GITHUB_TOKEN: 'github-1234', ANTHROPIC_API_KEY: 'api-1234' },
    wasEnded: () => bin.has('ended'),
    calls: () =>
      (bin.has('calls') ? bin.read('calls') : '')
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
  };
}
