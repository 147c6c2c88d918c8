// Preloaded into the program. FAULT=kill:N kills it at its Nth write, FAULT=full:N fails that write and all later
// ones as a full disk does, and FAULT=count lists the writes on stderr.
const fs = require('node:fs');

const [fault, moment] = process.env.FAULT.split(':');
const writes = [];
const opened = new Map();
let depth = 0;

const { openSync } = fs;
fs.openSync = (path, ...rest) => {
  const descriptor = openSync(path, ...rest);
  opened.set(descriptor, String(path));
  return descriptor;
};

for (const name of ['writeSync', 'writeFileSync', 'appendFileSync', 'renameSync', 'rmSync']) {
  const original = fs[name];
  fs[name] = (target, ...rest) => {
    if (depth > 0 || target === 1 || target === 2) return original(target, ...rest);
    writes.push(opened.get(target) ?? String(target));
    depth++;
    try {
      const needsSpace = name !== 'rmSync' && name !== 'renameSync';
      if (writes.length >= Number(moment) && (fault === 'kill' || needsSpace)) {
        if (needsSpace) original(target, Buffer.from(rest[0]).subarray(0, rest[0].length >> 1), rest[1]);
        if (fault === 'kill') process.kill(process.pid, 'SIGKILL');
        throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
      }
      return original(target, ...rest);
    } finally {
      depth--;
    }
  };
}
require('node:module').syncBuiltinESMExports();

if (fault === 'count') process.on('exit', () => console.error(JSON.stringify(writes)));
