import { merged } from '../../model/merged.ts';
import type { VertexPlan } from '../../model/plan.ts';
import { oneLine } from '../../text/format.ts';
import { fitVertexName } from '../../text/vertex-name.ts';
import { bringsRows, sinksOf } from '../connectors/index.ts';
import { type Operator, operatorsOf } from './description.ts';
import { asSql, assignerOf, callsAsync, sqlWindowPeriod, stateLifetimeOf } from './operators.ts';
import { sqlTitle, tableOf } from './title.ts';

/** A vertex as Flink describes it. The name is not cut. */
export interface PlanNode {
  readonly id: string;
  readonly name: string;
  readonly description: string;
  readonly inputs: readonly string[];
  readonly broadcastInputs: readonly string[];
}

/** What is true of the job as a whole. */
interface Dialect {
  /** The job has no functions of its own, so an unknown operator belongs to a connector. */
  readonly onlySql: boolean;
  readonly definesWatermark: boolean;
  readonly processingTimeColumns: readonly string[];
}

type Need = VertexPlan['needsWatermark'];

const MAX_TABLES = 8;
const CONVERSION = /^(TableToDataSt?r?eam|DataSt?r?eamToTable|SinkConversion|SourceConversion)/;

/** `nodes` has inputs before their consumers. */
export function readPlan(nodes: readonly PlanNode[]): Map<string, VertexPlan> {
  const described = nodes.map((node) => ({ node, operators: operatorsOf(node.description || node.name) }));
  const dialect = dialectOf(described.flatMap(({ operators }) => operators));
  const tables = new Map<string, string[]>();
  const plans = new Map<string, VertexPlan>();
  for (const { node, operators } of described) {
    const own = node.inputs.length === 0 ? tableOf(node.name) : undefined;
    const read = own ? [own] : [...new Set(node.inputs.flatMap((id) => tables.get(id) ?? []))].slice(0, MAX_TABLES);
    tables.set(node.id, read);
    plans.set(node.id, merged(planOf(node, operators, dialect, read), { bringsRows: bringsRows(node, nodes) }));
  }
  return plans;
}

function dialectOf(operators: readonly Operator[]): Dialect {
  const columns = operators.flatMap(({ text }) => [...text.matchAll(/\bPROCTIME\(\) AS ([\w$]+)/g)]);
  return {
    onlySql: operators.some(asSql) && !operators.some(({ kind }) => CONVERSION.test(kind)),
    definesWatermark: operators.some(({ text }) => text.includes('watermark=[')),
    processingTimeColumns: [...new Set(columns.map(([, column = '']) => column))].slice(0, MAX_TABLES),
  };
}

function planOf(
  node: PlanNode,
  operators: readonly Operator[],
  dialect: Dialect,
  tables: readonly string[],
): Omit<VertexPlan, 'bringsRows'> {
  const needs = operators.map((operator) => needOf(operator, dialect));
  const sqlWindow = operators.find((operator) => asSql(operator)?.isWindow);
  const assigned = operators.map(assignerOf).find(Boolean);
  const sinks = sinksOf(node.name, operators.map(({ text }) => text).join('\n'));
  const committing = sinks.flatMap((sink) => (sink.commitsOnCheckpoint ? (sink.table ?? sink.connector ?? []) : []));
  const isSql = dialect.onlySql || operators.some(asSql);
  return {
    title: isSql ? sqlTitle(node.name, operators, tables) : fitVertexName(oneLine(node.name), 60),
    needsWatermark: needs.includes('yes') ? 'yes' : needs.includes('unknown') ? 'unknown' : 'no',
    window: sqlWindow
      ? { every: sqlWindowPeriod(sqlWindow), keepsWatermark: asSql(sqlWindow)?.keepsWatermark }
      : assigned?.window,
    preAggregates: operators.some((operator) => asSql(operator)?.preAggregates),
    unboundedState: operators.find((operator) => asSql(operator)?.unboundedState)?.kind,
    keepsStateFor: Math.max(0, ...operators.map(stateLifetimeOf)) || undefined,
    callsAsync: operators.some(callsAsync) || undefined,
    broadcastInputs: node.broadcastInputs.length > 0 ? node.broadcastInputs : undefined,
    committingSinks: committing.length > 0 ? committing : undefined,
  };
}

function needOf(operator: Operator, dialect: Dialect): Need {
  const sql = asSql(operator);
  if (sql) return sql.time === 'either' ? needByTimeColumn(operator, dialect) : sql.time === 'event' ? 'yes' : 'no';
  const assigned = assignerOf(operator);
  if (assigned) return assigned.needsWatermark;
  // It commits a partition by the clock or by the watermark, and the plan does not say which.
  if (operator.kind === 'PartitionCommitter') return 'unknown';
  return dialect.onlySql || /^Sink: |: (Writer|Committer)$/.test(operator.text) ? 'no' : 'unknown';
}

function needByTimeColumn({ text }: Operator, { definesWatermark, processingTimeColumns }: Dialect): Need {
  const [, isRowTime] = /\bisRowTime=(true|false)/.exec(text) ?? [];
  if (isRowTime) return isRowTime === 'true' ? 'yes' : 'no';
  const words = new Set(text.split(', select=[', 1)[0]?.match(/[\w$]+/g));
  if (processingTimeColumns.some((column) => words.has(column))) return 'no';
  return definesWatermark && processingTimeColumns.length === 0 ? 'yes' : 'unknown';
}
