import { type Cluster, JVM_COMPONENTS, type Jvm } from '../../model/cluster.ts';
import { defineGroup, type Family, type Sample } from '../family.ts';
import { clusters } from '../subjects.ts';

const COMPONENT_LABELS = JVM_COMPONENTS.map((component) => [component] as const);

function ofWorstJvm(
  name: string,
  help: string,
  read: (jvm: Jvm) => number | undefined,
): Family<Cluster, ['component']> {
  return {
    name,
    help: `${help} component is jobmanager, or taskmanager for the worst of them.`,
    labels: ['component'],
    samples({ up, jvms }) {
      const samples: Sample<['component']>[] = [];
      for (const labels of COMPONENT_LABELS) {
        const jvm = up ? jvms?.[labels[0]] : undefined;
        const value = jvm && read(jvm);
        if (value !== undefined) samples.push([labels, value]);
      }
      return samples;
    },
  };
}

export const jvmGroup = defineGroup({
  title: 'JVM',
  subject: clusters,
  families: [
    ofWorstJvm('jvm_heap_used_ratio', 'Share of the heap in use.', ({ heapUsedRatio }) => heapUsedRatio),
    ofWorstJvm('jvm_gc_ratio', 'Share of time in garbage collection pauses.', ({ gcRatio }) => gcRatio),
    ofWorstJvm('jvm_cpu_ratio', 'CPU load (Status.JVM.CPU.Load).', ({ cpuRatio }) => cpuRatio),
    ofWorstJvm('jvm_threads', 'Live threads.', ({ threads }) => threads),
  ],
});
