import { defineConfig } from 'vitest/config';

const LONG_TESTS = 'test/**/*.long.test.ts';
/** These mostly wait, or start few JVMs, so three of them can share the machine. */
const LIGHT_REAL_TESTS = [
  'dashboards',
  'deploy',
  'exposition',
  'failure-causes',
  'federation',
  'gaps',
  'growth',
  'incident',
  'kubernetes',
  'kubernetes-cases',
  'old-flink',
  'package',
  'pages',
  'pod-logs',
  'prometheus-stack',
  'reporter',
  'restore',
  'routing',
  'silences',
  'slot-retry',
  'storage-access',
  'tls',
].map((name) => `test/real/${name}.test.ts`);
const REAL_TIMEOUTS = { testTimeout: 600_000, hookTimeout: 1_200_000 };

export default defineConfig({
  test: {
    globalSetup: 'test/support/scratch-root.ts',
    projects: [
      {
        test: {
          name: 'fast',
          include: ['test/**/*.test.ts'],
          exclude: ['test/real/**', LONG_TESTS],
          testTimeout: 60_000,
          // Loading and warming up the program anew for each file would take a third of the time.
          isolate: false,
          // Many tests wait for a child process, which leaves a core free.
          maxWorkers: '150%',
        },
      },
      {
        // The files that keep a core busy for ten seconds or more, and would take `npm test` past three minutes.
        test: { name: 'long', include: [LONG_TESTS], maxWorkers: '100%', testTimeout: 600_000, hookTimeout: 60_000 },
      },
      {
        // One file at a time: each starts JVMs that want the machine to themselves.
        test: {
          name: 'real',
          include: ['test/real/**/*.test.ts'],
          exclude: LIGHT_REAL_TESTS,
          fileParallelism: false,
          sequence: { groupOrder: 1 },
          ...REAL_TIMEOUTS,
        },
      },
      {
        test: {
          name: 'real-light',
          include: LIGHT_REAL_TESTS,
          maxWorkers: 3,
          sequence: { groupOrder: 2 },
          ...REAL_TIMEOUTS,
        },
      },
    ],
  },
});
