import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import type { Verdict } from '../model/verdict.ts';
import { clusterJson, findingJson, type Json, jobJson } from '../present/json.ts';
import {
  type Filter,
  isClusterHealthy,
  parseFilter,
  selectClusters,
  selectFindings,
  selectJobs,
} from '../present/selection.ts';
import { type App, NOT_READY } from './app.ts';

const ROWS_PER_STEP = 500;

export function apiRoutes(server: FastifyInstance, app: Pick<App, 'verdict'>): void {
  function listRoute<Row>(
    name: string,
    select: (verdict: Verdict, filter: Filter) => Row[],
    toJson: (row: Row) => Json,
  ): void {
    server.get<{ Querystring: Record<string, string | string[]> }>(`/api/v1/${name}`, (request, reply) => {
      const filter = parseFilter(request.query);
      const verdict = app.verdict();
      if (!verdict) return reply.code(503).send({ error: NOT_READY });
      const body = Readable.from(serialize(name, select(verdict, filter), toJson), { objectMode: false });
      return reply.type('application/json; charset=utf-8').send(body);
    });
  }

  listRoute('findings', selectFindings, findingJson);
  listRoute('jobs', selectJobs, ({ verdict, findings }) => jobJson(verdict, findings));
  listRoute('clusters', selectClusters, (verdict) => clusterJson(verdict, isClusterHealthy(verdict)));
}

/** Serializes in steps, so that listing the whole fleet does not delay polls. */
async function* serialize<Row>(name: string, rows: readonly Row[], toJson: (row: Row) => Json): AsyncGenerator<string> {
  yield `{"${name}":[`;
  for (let start = 0; start < rows.length; start += ROWS_PER_STEP) {
    const step = JSON.stringify(rows.slice(start, start + ROWS_PER_STEP).map(toJson)).slice(1, -1);
    yield start === 0 ? step : `,${step}`;
    await nextTurn();
  }
  yield ']}\n';
}
