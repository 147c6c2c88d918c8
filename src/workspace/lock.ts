import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, UserError } from '../errors.js';
import { digest } from '../text/digest.js';

const ATTEMPTS = 3;

/** Tells a process from a later one with the same id, where the system allows. Undefined once it has ended. */
function identify(pid: number): string | undefined {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) !== 'EPERM') return undefined;
  }
  let status: string[] = [];
  try {
    status = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
  } catch {
    // Not Linux: the process id and the machine have to do.
  }
  const [state, startTime] = [status[0], status[19]];
  return state === 'Z' ? undefined : `${pid}-${digest(hostname(), startTime)}`;
}

/**
 * Turns a second run away, and returns the function that releases the lock. Each run announces itself and then looks
 * for others, so a dead run's claim (or one restored from another machine's cache) is ignored at once. Locks that
 * expire by age would make the run after a crash wait.
 */
export async function lockWorkspace(dataDir: string): Promise<() => void> {
  const folder = join(dataDir, 'lock');
  const claim = identify(process.pid) ?? '';
  const release = (): void => rmSync(join(folder, claim), { force: true });
  mkdirSync(folder, { recursive: true });

  for (let attempt = 1; ; attempt++) {
    writeFileSync(join(folder, claim), '');
    const others = readdirSync(folder).filter((name) => name !== claim);
    const rival = others.find((name) => /^[1-9]/.test(name) && identify(Number.parseInt(name, 10)) === name);
    if (!rival) {
      for (const name of others) rmSync(join(folder, name), { force: true, recursive: true });
      return release;
    }
    release();
    if (attempt === ATTEMPTS) {
      throw new UserError(
        `Another braindump run (process ${Number.parseInt(rival, 10)}) is already working here. Wait for it to end, then run again.`,
      );
    }
    // Two runs that start together see each other; one of them comes back first.
    await sleep(Math.random() * 60);
  }
}
