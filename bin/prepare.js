// Builds dist/ after `npm ci`, before `npm pack`, and when npm installs the package from git.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const run = (command) => execSync(`${command} --global=false`, { stdio: ['ignore', 2, 2] });

// A global install from git skips dev dependencies, and without --install-links ends as a link to a deleted clone.
if (!existsSync('node_modules/typescript')) {
  if (process.env.npm_config_global === 'true' && process.env.npm_config_install_links !== 'true') {
    console.error('A global install of braindump from git needs --install-links. With pnpm, install a tarball.');
    process.exit(1);
  }
  run('npm ci --ignore-scripts --include=dev');
}
run('npm run build');
