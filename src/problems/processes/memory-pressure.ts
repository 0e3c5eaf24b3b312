import { JVM_COMPONENTS, type Jvm, type JvmComponent, type Jvms } from '../../model/cluster.ts';
import { formatPercent } from '../../text/format.ts';
import { defineProblem, duration, FINE, type FindingDraft, ratio } from '../problem.ts';

const SETTING: Readonly<Record<JvmComponent, string>> = {
  jobmanager: 'Raise `jobmanager.memory.heap.size`',
  taskmanager:
    'Raise `taskmanager.memory.task.heap.size`, or move state off the heap with `state.backend.type: rocksdb`',
};

export const memoryPressure = defineProblem({
  id: 'memory_pressure',
  scope: 'cluster',
  severity: 'warning',
  condition: 'A JVM spends `gc_ratio` of its time in collection pauses, or its heap stays over `heap_ratio`.',
  causes: ['gc', 'heap'],
  parameters: { gc_ratio: ratio(0.1), heap_ratio: ratio(0.95), after: duration('5m') },
  explains: ['checkpoint_slow', 'backpressure'],
  detect({ cluster: { jvms, target } }, { gc_ratio, heap_ratio, after }) {
    if (target.phase === 'ended') return FINE;
    if (!jvms) return 'unknown';
    const symptoms: FindingDraft[] = [];
    for (const component of JVM_COMPONENTS) {
      const { gcRatio = 0, heapUsedRatio = 0 } = jvms[component] ?? {};
      const collecting = gcRatio >= gc_ratio && gcRatio > 0;
      if (!collecting && heapUsedRatio <= heap_ratio) continue;
      const host = component === 'taskmanager' ? worstHost(jvms, collecting) : undefined;
      const who = component === 'jobmanager' ? 'The JobManager' : `A TaskManager${host ? ` on ${host}` : ''}`;
      const heap = `${formatPercent(heapUsedRatio)} of its heap in use`;
      symptoms.push({
        cause: collecting ? 'gc' : 'heap',
        host,
        after,
        summary: collecting
          ? `${who} spends ${formatPercent(gcRatio)} of its time collecting garbage, with ${heap}.`
          : `${who} has ${heap}.`,
        advice: `${SETTING[component]}. If the heap only ever grows, take a heap dump.`,
      });
    }
    return symptoms;
  },
});

function worstHost({ census }: Jvms, collecting: boolean): string | undefined {
  const strain = (jvm: Jvm): number => (collecting ? (jvm.gcRatio ?? jvm.gcTime?.max) : jvm.heapUsedRatio) ?? 0;
  return census?.list.toSorted((a, b) => strain(b) - strain(a))[0]?.host;
}
