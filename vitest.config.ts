import { defineConfig } from 'vitest/config';

// Generous, because many tests spawn the program and none is meant to measure time.
const patience = { testTimeout: 180_000, hookTimeout: 180_000 };

export default defineConfig({
  // The inlined workflow parser ships source maps without their sources, which Vite warns of a hundred times.
  logLevel: 'error',
  test: {
    // The default leaves a core idle while the workers wait for the programs they spawn.
    maxWorkers: '150%',
    projects: [
      {
        test: {
          ...patience,
          name: 'main',
          include: ['test/**/*.test.ts'],
          exclude: ['test/browser/**'],
          server: { deps: { inline: [/@actions\//] } },
        },
      },
      { test: { ...patience, name: 'browser', include: ['test/browser/**/*.test.ts'] } },
    ],
  },
});
