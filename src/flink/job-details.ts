import { z } from 'zod';
import type { Graph, JobType, Vertex } from '../model/job.ts';
import type { FlinkTime } from '../model/units.ts';
import { listOf, maybe, parseReply, raw, text, toAmount, toTimestamp, truth } from '../parsing/tolerant.ts';
import { type FlinkApi, jobPath } from './api.ts';
import { id, MAX_VERTICES, taskCounts, toJobType, toTaskCounts, vertexName } from './fields.ts';

export interface JobDetails extends Omit<Graph, 'readAt'> {
  readonly type?: JobType;
  readonly now?: FlinkTime;
}

const vertex = z.object({
  id,
  name: text,
  parallelism: raw,
  tasks: maybe(taskCounts),
  metrics: maybe(z.object({ 'write-records': raw, 'write-records-complete': truth })),
});

const reply = z.object({
  'job-type': text,
  now: raw,
  timestamps: maybe(z.object({ RUNNING: raw, RESTARTING: raw, FAILING: raw, INITIALIZING: raw })),
  vertices: listOf(vertex, MAX_VERTICES),
  plan: maybe(
    z.object({
      type: text,
      nodes: listOf(z.object({ id, inputs: listOf(z.object({ id }), MAX_VERTICES) }), MAX_VERTICES),
    }),
  ),
});

export async function readJobDetails(api: FlinkApi, jobId: string): Promise<JobDetails | undefined> {
  const body = await api.find(jobPath(jobId));
  if (body === undefined) return undefined;
  const { timestamps, plan, ...job } = parseReply(reply, body, "a job's details");
  const inputs = new Map(plan?.nodes.map((node) => [node.id, [...new Set(node.inputs.map((input) => input.id))]]));
  const vertices = job.vertices.map((each): Vertex => {
    const tasks = toTaskCounts(each.tasks ?? {});
    return {
      id: each.id,
      name: vertexName(each.name ?? each.id),
      parallelism: toAmount(each.parallelism) ?? tasks.total,
      tasks,
      inputs: inputs.get(each.id) ?? [],
      recordsWritten: each.metrics?.['write-records-complete'] ? toAmount(each.metrics['write-records']) : undefined,
    };
  });
  const hasRestarted = Boolean(toTimestamp(timestamps?.RESTARTING) ?? toTimestamp(timestamps?.FAILING));
  return {
    type: toJobType(job['job-type'] ?? plan?.type),
    now: toTimestamp(job.now),
    runningSince: toTimestamp(timestamps?.RUNNING),
    hasRestarted,
    // Versions that know the state INITIALIZING take the start time from it, and enter it only once.
    startMayHaveMoved: hasRestarted && timestamps?.INITIALIZING === undefined,
    vertices: inputsFirst(vertices),
  };
}

/** Keeps Flink's order where it already is topological, and drops repeated ids. */
function inputsFirst(vertices: readonly Vertex[]): Vertex[] {
  const waiting = new Map(vertices.map((each) => [each.id, each]));
  const sorted: Vertex[] = [];
  const visit = (vertexId: string): void => {
    const each = waiting.get(vertexId);
    if (!each) return;
    waiting.delete(vertexId);
    for (const input of each.inputs) visit(input);
    sorted.push(each);
  };
  for (const each of vertices) visit(each.id);
  return sorted;
}
