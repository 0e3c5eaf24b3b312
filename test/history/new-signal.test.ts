// Holds docs/architecture.md to its word: one signal entry and one problem are all that it takes.
import { afterAll, expect, test, vi } from 'vitest';
import { cluster, job, pipeline } from '../../src/simulator/builders.ts';

// Test files share their modules, so this one loads its own, and leaves none behind.
vi.resetModules();
afterAll(() => {
  vi.doUnmock('../../src/history/signals.ts');
  vi.doUnmock('../../src/problems/catalogue.ts');
  vi.resetModules();
});

vi.doMock('../../src/history/signals.ts', async (original) => {
  const { SIGNALS } = await original<typeof import('../../src/history/signals.ts')>();
  const { fromFlinkMetric } = await import('../../src/history/signal.ts');
  return { SIGNALS: { ...SIGNALS, send_errors: fromFlinkMetric('counter', 'numRecordsOutErrors', 'sum') } };
});

vi.doMock('../../src/problems/catalogue.ts', async () => {
  const { meanOf } = await import('../../src/history/series.ts');
  const { defineProblem, number, UNDECIDED } = await import('../../src/problems/problem.ts');
  const sendsFailing = defineProblem({
    id: 'sends_failing',
    scope: 'live_job',
    severity: 'warning',
    condition: 'A sink failed to send over `rate` records a second during the last hour.',
    causes: [],
    parameters: { rate: number(1) },
    explains: [],
    needs: ['flow', 'graph'],
    detect({ graph, history }, { rate }) {
      const means = graph.vertices.flatMap(({ id }) => meanOf(history.minutes('send_errors' as never, 3600, id)) ?? []);
      if (means.some(({ measured }) => measured < 3000)) return UNDECIDED;
      return means
        .filter(({ value }) => value > rate)
        .map(({ value }) => ({ summary: `${value} a second.`, advice: '' }));
    },
  });
  return { PROBLEMS: [sendsFailing], problemsOf: (scope: string) => (scope === 'live_job' ? [sendsFailing] : []) };
});

test('a problem that needs a new Flink metric and an hour of its history needs no other code', async () => {
  const sending = (name: string, perSecond: number) => {
    const vertices = pipeline('Source: Events', {
      name: 'Store: Writer',
      userMetrics: [{ name: 'numRecordsOutErrors', perSecond }],
    });
    return cluster({ name, jobs: [job({ name, vertices })] });
  };
  const { watchSimulated } = await import('../support/stepped-watch.ts');
  const settings = { problems: { sends_failing: { rate: 5 } } };
  const watch = await watchSimulated([sending('broken', 4), sending('fine', 1)], { settings });
  await watch.advance(45 * 60, 60);
  expect(watch.findings()).toEqual([]);
  await watch.advance(15 * 60, 60);
  expect(watch.findings()).toMatchObject([{ problem: 'sends_failing', jobName: 'broken', summary: '8 a second.' }]);
  expect(watch.value('problem', { problem: 'sends_failing' })).toBe(1);
});
