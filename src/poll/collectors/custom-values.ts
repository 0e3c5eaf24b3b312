import type { CustomMetric } from '../../config/schema.ts';
import { combine } from '../../flink/metrics.ts';
import type { VertexReading } from '../../flink/vertex-metrics.ts';
import type { CustomValue } from '../../model/flow.ts';

/** One value a job for each entry, over all the metrics and subtasks that it matches. */
export function customValues(metrics: readonly CustomMetric[], readings: readonly VertexReading[]): CustomValue[] {
  return metrics.flatMap(({ name, aggregate }, index) => {
    const parts = readings.flatMap(({ custom }) => custom[index] ?? []);
    return parts.length === 0 ? [] : { name, value: combine(parts, aggregate) };
  });
}
