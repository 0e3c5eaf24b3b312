import type { CustomMetric } from '../../config/schema.ts';
import type { Aggregate } from '../../flink/metrics.ts';
import type { VertexReading } from '../../flink/vertex-metrics.ts';
import type { CustomValue } from '../../model/flow.ts';

const AGGREGATORS: Readonly<Record<CustomMetric['aggregate'], (parts: readonly Aggregate[]) => number>> = {
  sum: (parts) => parts.reduce((sum, part) => sum + part.sum, 0),
  min: (parts) => parts.reduce((min, part) => Math.min(min, part.min), Infinity),
  max: (parts) => parts.reduce((max, part) => Math.max(max, part.max), -Infinity),
  avg: (parts) => parts.reduce((sum, part) => sum + part.avg, 0) / parts.length,
};

/** One value a job for each entry, over all the metrics and subtasks that it matches. */
export function customValues(metrics: readonly CustomMetric[], readings: readonly VertexReading[]): CustomValue[] {
  return metrics.flatMap(({ name, aggregate }, index) => {
    const parts = readings.flatMap(({ custom }) => custom[index] ?? []);
    return parts.length === 0 ? [] : { name, value: AGGREGATORS[aggregate](parts) };
  });
}
