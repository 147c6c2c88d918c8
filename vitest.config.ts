import { defineConfig } from 'vitest/config';

const project = (name, include, exclude = []) => ({
  test: {
    name,
    include: [include],
    exclude,
    // Generous, because no test is meant to measure time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Test files share their worker's modules, so the program and its libraries load once.
    isolate: false,
    env: { GIT_CONFIG_GLOBAL: '/dev/null' },
    server: { deps: { inline: [/@actions\//] } },
  },
});

export default defineConfig({
  // The inlined workflow parser ships source maps without their sources, which Vite warns of a hundred times.
  logLevel: 'error',
  test: {
    // The default leaves a core idle while the workers wait for git.
    maxWorkers: '150%',
    projects: [
      project('main', 'test/**/*.test.ts', ['test/browser/**', 'test/slow/**']),
      project('slow', 'test/slow/**/*.test.ts'),
      project('browser', 'test/browser/**/*.test.ts'),
    ],
  },
});
