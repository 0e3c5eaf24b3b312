import { z } from 'zod';
import { type PlanNode, readPlan } from '../knowledge/plan/read-plan.ts';
import type { Graph, JobType, Vertex } from '../model/job.ts';
import { merged } from '../model/merged.ts';
import type { FlinkTime } from '../model/units.ts';
import { listOf, maybe, parseReply, raw, text, toAmount, toTimestamp, truth } from '../parsing/tolerant.ts';
import { shorten } from '../text/format.ts';
import { redactName } from '../text/redact.ts';
import { type FlinkApi, jobPath } from './api.ts';
import { id, MAX_VERTICES, taskCounts, toJobType, toTaskCounts, vertexName } from './fields.ts';

export interface JobDetails extends Omit<Graph, 'readAt'> {
  readonly type?: JobType;
  readonly now?: FlinkTime;
}

const MAX_FULL_NAME = 20_000;

const vertex = z.object({
  id,
  name: text,
  parallelism: raw,
  maxParallelism: raw,
  tasks: maybe(taskCounts),
  metrics: maybe(z.object({ 'write-records': raw, 'write-records-complete': truth })),
});

const edge = z.object({ id, ship_strategy: text, exchange: text });
const node = z.object({ id, description: text, inputs: listOf(edge, MAX_VERTICES) });

const reply = z.object({
  'job-type': text,
  now: raw,
  timestamps: maybe(z.object({ RUNNING: raw, RESTARTING: raw, FAILING: raw, INITIALIZING: raw })),
  vertices: listOf(vertex, MAX_VERTICES),
  plan: maybe(z.object({ type: text, nodes: listOf(node, MAX_VERTICES) })),
});

export async function readJobDetails(api: FlinkApi, jobId: string): Promise<JobDetails | undefined> {
  const body = await api.find(jobPath(jobId));
  if (body === undefined) return undefined;
  const { timestamps, plan, ...job } = parseReply(reply, body, "a job's details");
  const planned = new Map(plan?.nodes.map((each) => [each.id, each]));
  const nodes = inputsFirst(job.vertices.map((each) => ({ ...each, ...toPlanNode(each, planned.get(each.id)) })));
  const plans = readPlan(nodes.map((each) => ({ ...each, name: redactName(each.name) })));
  const vertices = nodes.map((each): Vertex => {
    const tasks = toTaskCounts(each.tasks ?? {});
    const name = vertexName(each.name);
    const own = plans.get(each.id);
    return {
      id: each.id,
      name,
      parallelism: toAmount(each.parallelism) ?? tasks.total,
      keyGroups: toAmount(each.maxParallelism) || undefined,
      tasks,
      inputs: each.inputs,
      plan: own && name !== each.name ? merged(own, { fullName: shorten(each.name, MAX_FULL_NAME) }) : own,
      recordsWritten: each.metrics?.['write-records-complete'] ? toAmount(each.metrics['write-records']) : undefined,
    };
  });
  // The plan names its type only from Flink 1.14. Before that, only a batch job has a blocking exchange.
  const blocks = plan?.nodes.some(({ inputs }) => inputs.some(({ exchange }) => exchange?.startsWith('blocking')));
  const hasRestarted = Boolean(toTimestamp(timestamps?.RESTARTING) ?? toTimestamp(timestamps?.FAILING));
  return {
    type: toJobType(job['job-type'] ?? plan?.type) ?? (blocks ? 'batch' : undefined),
    now: toTimestamp(job.now),
    runningSince: toTimestamp(timestamps?.RUNNING),
    hasRestarted,
    // Versions that know the state INITIALIZING take the start time from it, and enter it only once.
    startMayHaveMoved: hasRestarted && timestamps?.INITIALIZING === undefined,
    vertices,
  };
}

function toPlanNode({ id, name = id }: z.output<typeof vertex>, planned: z.output<typeof node> | undefined): PlanNode {
  const { description = '', inputs = [] } = planned ?? {};
  const idsOf = (edges: typeof inputs): string[] => [...new Set(edges.map((each) => each.id))];
  const broadcast = inputs.filter(({ ship_strategy }) => ship_strategy === 'BROADCAST');
  return { id, name: name.toWellFormed(), description, inputs: idsOf(inputs), broadcastInputs: idsOf(broadcast) };
}

/** Keeps Flink's order where it already is topological, and drops repeated ids. */
function inputsFirst<Node extends PlanNode>(vertices: readonly Node[]): Node[] {
  const waiting = new Map(vertices.map((each) => [each.id, each]));
  const sorted: Node[] = [];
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
