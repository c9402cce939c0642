import { defineConfig } from 'vitest/config';

const testTimeout = 120_000;
/** These replace a module, or depend on what has not been loaded yet. */
const isolated = ['test/experiment/parts.test.ts', 'test/trace/detect.test.ts'];

export default defineConfig({
  test: {
    maxWorkers: '100%',
    globalSetup: 'test/scratch-root.ts',
    projects: [
      {
        // Loading the source again for each file would take a third of the time.
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/system/**', ...isolated],
          isolate: false,
          testTimeout,
        },
      },
      { test: { name: 'unit-isolated', include: isolated, testTimeout } },
      { test: { name: 'system', include: ['test/system/**/*.test.ts'], testTimeout } },
    ],
  },
});
