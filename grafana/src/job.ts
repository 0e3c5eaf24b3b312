import {
  CLUSTER,
  DEPLOYMENTS,
  highest,
  ITS_CLUSTERS,
  jobVariables,
  NAME,
  ofDeployments,
  ofItsClusters,
  totalRate,
} from './chosen-job.ts';
import { dashboard, type Line, ownerVariable, sourceVariable } from './dashboard.ts';
import { graph, stat, timeline } from './panels.ts';
import { JOB, numbered, OWNER, oneOf, perJob, rate, SOURCE_OR_NONE, series } from './promql.ts';
import { bySeverity, CLUSTER_COLUMN, findingColumns, SEVERITY_WORDS } from './shared.ts';
import { numberedWords, STATE_COLORS, type Unit } from './style.ts';
import { table } from './table.ts';

const TASK_ONLY_STATES = ['scheduled', 'deploying', 'canceling'];
const JOB_STATE_COLORS = Object.fromEntries(
  Object.entries(STATE_COLORS).filter(([state]) => !TASK_ONLY_STATES.includes(state)),
);
const STATE_WORDS = numberedWords(JOB_STATE_COLORS);
const stateNumber = ofDeployments(
  numbered(Object.keys(JOB_STATE_COLORS), (state) => series('job_state', NAME, `state="${state}"`)),
);

/** The job's own findings, and those of its clusters. A chosen cluster may have no job at all. */
function findings(family: 'problem' | 'problem_info'): string {
  const own = bySeverity(family, NAME, CLUSTER, SOURCE_OR_NONE, OWNER);
  const ofClusters = bySeverity(family, 'job_name=""', 'flink_cluster!=""', CLUSTER);
  return `${own} or (${ofItsClusters(ofClusters)}) or ((${ofClusters}) unless on () ${series('job_info', CLUSTER)})`;
}

const ageOf = (family: string) => `time() - ${highest(family)}`;
const watermarkLag = `time() - min(${ofDeployments(series('job_watermark_timestamp_seconds', NAME))})`;

const overview: Line = {
  height: 3,
  panels: [
    stat({
      title: 'Health',
      description: 'Broken with any critical finding on the job or its cluster, whatever state Flink reports.',
      empty: 'Ended or unknown',
      query: `min(${series('job_healthy', NAME)} and on (flink_cluster, job_id) ${DEPLOYMENTS})`,
      words: { 0: ['Broken', 'red'], 1: ['Healthy', 'green'] },
    }),
    stat({
      title: 'Deployed for',
      description: 'Since the newest live deployment started. Restarts do not reset it.',
      empty: 'Not measured',
      query: ageOf('job_start_timestamp_seconds'),
      unit: 's',
    }),
    stat({
      title: 'Restarts',
      description: 'Of the live deployment. The adaptive scheduler counts rescales too.',
      empty: 'Not measured',
      query: highest('job_restarts_total'),
    }),
    stat({
      title: 'Records a second',
      description: 'What its sources read, over the last few minutes.',
      empty: 'Not measured',
      query: totalRate('job_records_in_total'),
      unit: 'short',
    }),
    stat({
      title: 'Watermark lag',
      description: 'How far the oldest watermark is behind the clock.',
      empty: 'No watermark',
      query: watermarkLag,
      unit: 's',
    }),
    stat({
      title: 'Checkpoint age',
      description: 'Since the latest checkpoint completed: about the work that a restore would repeat.',
      empty: 'No checkpoint',
      query: ageOf('checkpoint_completed_timestamp_seconds'),
      unit: 's',
    }),
  ],
};

const wrong: Line = {
  height: 5,
  panels: [
    table({
      title: 'Findings',
      description: "Of the job and its cluster, worst first. The exporter's page of the job adds figures and advice.",
      empty: 'No findings',
      columns: [
        ...findingColumns(`max by (problem, cause, vertex_name, host, flink_cluster) (${findings('problem_info')})`),
        CLUSTER_COLUMN,
      ],
      sortBy: 'Severity',
      thenBy: 'Problem',
    }),
  ],
};

const history: Line = {
  height: 5,
  panels: [
    timeline({
      title: 'State',
      description: "Flink's state, with a row for each deployment. A gap means that its cluster did not answer.",
      queries: { '{{flink_cluster}} {{id}}': `label_replace(${stateNumber}, "id", "$1", "job_id", "(.{6}).*")` },
      words: STATE_WORDS,
    }),
    timeline({
      title: 'Problems',
      description: 'When each problem held.',
      empty: 'None in this time range',
      queries: { '{{problem}}': `max by (problem) (${findings('problem')})` },
      words: SEVERITY_WORDS,
    }),
  ],
};

const flow: Line[] = [
  {
    heading: 'Tasks and records',
    height: 7,
    panels: [
      graph({
        title: 'Tasks',
        description: 'By execution state.',
        queries: {
          '{{state}}': `sum by (state) (${ofDeployments(series('job_tasks', NAME), 'state')}) and on (state) max_over_time(${series('job_tasks', NAME)}[$__range] @ end()) > 0`,
        },
        colors: STATE_COLORS,
        stacked: true,
      }),
      graph({
        title: 'Restarts so far',
        description: 'Each step up is a restart. A new deployment starts at zero.',
        queries: { restarts: highest('job_restarts_total') },
        colors: { restarts: 'orange' },
        stacked: true,
      }),
      graph({
        title: 'Throughput',
        description: 'Records a second that sources read, that sinks took, and that windows dropped as late.',
        queries: {
          in: totalRate('job_records_in_total'),
          out: totalRate('job_records_out_total'),
          'dropped as late': totalRate('job_late_records_dropped_total'),
        },
        colors: { in: 'green', out: 'blue', 'dropped as late': 'red' },
      }),
    ],
  },
  {
    height: 7,
    panels: [
      graph({
        title: 'Backlog',
        description: 'Records that wait at the sources.',
        empty: 'Its connectors report no backlog',
        queries: { 'pending records': `sum(${ofDeployments(series('job_pending_records', NAME))})` },
      }),
      graph({
        title: 'Watermark behind the clock',
        description: 'A steady climb is a stalled watermark. Below zero, it is in the future.',
        empty: 'No watermark',
        queries: { lag: watermarkLag },
        unit: 's',
      }),
    ],
  },
];

const checkpoints: Line = {
  heading: 'Checkpoints',
  height: 7,
  panels: [
    graph({
      title: 'Checkpoints an hour',
      description: 'Savepoints count too.',
      queries: {
        completed: `${totalRate('checkpoints_completed_total')} * 3600`,
        failed: `${totalRate('checkpoints_failed_total')} * 3600`,
      },
      colors: { completed: 'green', failed: 'red' },
      stacked: true,
    }),
    graph({
      title: 'Checkpoint duration',
      description: 'Of the latest completed one, against the timeout.',
      queries: { duration: highest('checkpoint_duration_seconds'), timeout: highest('checkpoint_timeout_seconds') },
      colors: { duration: 'green', timeout: 'red' },
      unit: 's',
    }),
    graph({
      title: 'Checkpoint size',
      description: 'The full size, what was uploaded of it, and how far a failed attempt got.',
      queries: {
        latest: highest('checkpoint_size_bytes'),
        average: highest('checkpoint_average_size_bytes'),
        uploaded: highest('checkpoint_uploaded_bytes'),
        'failed attempt': highest('checkpoint_failed_size_bytes'),
      },
      colors: { latest: 'green', average: 'blue', uploaded: 'purple', 'failed attempt': 'red' },
      unit: 'bytes',
    }),
  ],
};

const NO_VERTICES = 'Needs Flink 1.13, and metrics.vertices on';
const perVertex = (family: string) => ofDeployments(series(family, NAME), 'vertex_id', 'vertex_name');
const vertexGraph = (title: string, description: string, family: string) =>
  graph({
    title,
    description,
    empty: NO_VERTICES,
    queries: { '{{vertex_name}}': `max by (vertex_name) (${perVertex(family)})` },
    unit: 'percentunit',
  });
const vertexRate = (family: string) => ofDeployments(rate(series(family, NAME)), 'vertex_id', 'vertex_name');
const share = { unit: 'percentunit', decimals: 0, width: 150, scale: ['text', [0.5, 'orange'], [0.9, 'red']] } as const;

const vertices: Line[] = [
  {
    heading: 'Vertices',
    height: 7,
    panels: [
      table({
        title: 'Vertices',
        description: 'Busiest first. The bottleneck is busy itself, while the vertices before it are backpressured.',
        empty: 'Not measured, or metrics.vertices is off',
        columns: [
          { title: 'Vertex', label: 'vertex_name' },
          { title: 'Parallelism', query: perVertex('vertex_parallelism'), width: 130 },
          { title: 'Busy', query: perVertex('vertex_busy_ratio'), ...share },
          { title: 'Backpressured', query: perVertex('vertex_backpressured_ratio'), ...share },
          {
            title: 'Skew',
            query: perVertex('vertex_skew_ratio'),
            decimals: 1,
            width: 110,
            scale: ['text', [3, 'orange']],
          },
          { title: 'In/s', query: vertexRate('vertex_records_in_total'), unit: 'short', width: 130 },
          { title: 'Out/s', query: vertexRate('vertex_records_out_total'), unit: 'short', width: 130 },
        ],
        sortBy: 'Busy',
        thenBy: 'Vertex',
      }),
    ],
  },
  {
    height: 7,
    panels: [
      vertexGraph('Busy', 'Share of time that the busiest subtask works.', 'vertex_busy_ratio'),
      vertexGraph('Backpressured', 'Share of time that the worst subtask is held back.', 'vertex_backpressured_ratio'),
    ],
  },
];

const jvmGraph = (title: string, what: string, family: string, unit: Unit = 'percentunit') =>
  graph({
    title,
    description: `${what} Of the JobManager and the worst TaskManager, which other jobs of the cluster share.`,
    queries: { '{{component}}': `max by (component) (${ofItsClusters(series(family, ITS_CLUSTERS))})` },
    colors: { jobmanager: 'blue', taskmanager: 'green' },
    unit,
  });

const jvms: Line = {
  heading: 'JVMs',
  height: 7,
  panels: [
    jvmGraph('Heap', 'Share of the heap in use.', 'jvm_heap_used_ratio'),
    jvmGraph('Garbage collection', 'Share of time in pauses.', 'jvm_gc_ratio'),
    jvmGraph('CPU', 'Load of the process.', 'jvm_cpu_ratio'),
    jvmGraph('Threads', 'Live threads.', 'jvm_threads', 'short'),
  ],
};

const inRange = (selector: string) => `last_over_time(${selector}[$__range])`;
const ofAnyDeployment = (expression: string) => `(${expression}) and on (${JOB}) ${inRange(DEPLOYMENTS)}`;

const deployments: Line = {
  heading: 'Deployments',
  height: 5,
  panels: [
    table({
      title: 'Deployments',
      description: 'Those in the time range. Confirm a restore point with `flink-fleet-exporter restore-path`.',
      columns: [
        CLUSTER_COLUMN,
        { title: 'Job id', label: 'job_id', width: 290 },
        { title: 'Owner', label: 'owner', width: 120 },
        {
          title: 'Started',
          query: ofAnyDeployment(`${perJob(inRange(series('job_start_timestamp_seconds', NAME)))} * 1000`),
          unit: 'dateTimeFromNow',
          width: 130,
        },
        { title: 'State now', query: stateNumber, words: STATE_WORDS, width: 120 },
        { title: 'Restore point', label: 'path' },
      ],
      labelsFrom: [
        `${oneOf(DEPLOYMENTS, 'owner')} or on (${JOB}) ${oneOf(inRange(DEPLOYMENTS), 'owner')}`,
        ofAnyDeployment(oneOf(series('job_restore_point_info', NAME), 'path')),
      ],
      sortBy: 'Started',
    }),
  ],
};

export const job = dashboard({
  key: 'job',
  description: 'One job, followed by its name across redeployments.',
  from: 'now-6h',
  variables: [sourceVariable, ownerVariable, ...jobVariables],
  lines: [overview, wrong, history, ...flow, checkpoints, ...vertices, jvms, deployments],
});
