// The names that a running server answers to and answers with.
import { parseExposition } from '../support/exposition.ts';
import { fieldPaths, type Names } from './names.ts';
import { REPORT_DATE } from './scene.ts';

const LISTS = ['/api/v1/findings', '/api/v1/jobs', '/api/v1/clusters'];
const REPORT = `/api/v1/report?date=${REPORT_DATE}`;
/** Node has these only on Linux. */
const LINUX_ONLY = /^process_(open_fds|max_fds|virtual_memory_bytes|heap_bytes)\b/;

async function get(url: string, method = 'GET'): Promise<{ ok: boolean; type: string; text: string }> {
  const response = await fetch(url, { method });
  return { ok: response.ok, type: response.headers.get('content-type') ?? '', text: await response.text() };
}

/** What the server shows at this moment. Rates and the findings that need them appear after a few polls. */
export async function namesInAnswers(url: string): Promise<Names> {
  const fields = [...LISTS, '/api/v1/restore-points', REPORT, '/api/v1/jobs?no_such_filter=1'].map(async (path) => {
    const { ok, text } = await get(url + path);
    return fieldPaths(JSON.parse(text)).map((field) => `${ok ? path.split('?')[0] : 'error'} ${field}`);
  });
  return { api_json: (await Promise.all(fields)).flat(), metrics: metricNames((await get(`${url}/metrics`)).text) };
}

/** `name type` for each family, and `name{label}` for each label that a sample has. */
function metricNames(exposition: string): string[] {
  const types = [...exposition.matchAll(/^# TYPE (\w+ \w+)$/gm)].map(([, family = '']) => family);
  const labels = parseExposition(exposition).flatMap(({ name, labels }) =>
    Object.keys(labels).map((label) => `${name}{${label}}`),
  );
  return [...types, ...labels].filter((name) => !LINUX_ONLY.test(name));
}

/** Each route that answers, and each query parameter that has its effect. */
export async function routesAndParameters(url: string, runbooks: readonly string[]): Promise<Names> {
  const routes: string[] = [];
  async function probe(name: string, path: string, holds = (_text: string, _type: string) => true): Promise<void> {
    const { ok, text, type } = await get(url + path);
    if (ok && holds(text, type)) routes.push(`GET ${name}`);
  }

  const plain = ['/', '/metrics', '/-/healthy', '/-/ready', '/report', '/runbooks', '/api/v1/report', ...LISTS];
  for (const path of [...plain, '/api/v1/restore-points', ...runbooks.map((name) => `/runbooks/${name}`)])
    await probe(path, path);

  // The job `wanted` is healthy, so each of these filters has to leave it out.
  const filters = {
    owner: 'none',
    source: 'none',
    flink_cluster: 'none',
    job_name: 'none',
    host: 'none',
    severity: 'critical',
    problem: 'job_failed',
    healthy: 'false',
  };
  const rowsIn = (text: string): number => Object.values<unknown[]>(JSON.parse(text))[0]?.length ?? 0;
  const narrowing = {
    ...Object.fromEntries(LISTS.map((list) => [list, filters])),
    '/api/v1/restore-points': { job_name: 'none', job_id: 'none', flink_cluster: 'none' },
  };
  for (const [list, parameters] of Object.entries(narrowing)) {
    const all = rowsIn((await get(url + list)).text);
    for (const [name, value] of Object.entries(parameters))
      await probe(`${list}?${name}`, `${list}?${name}=${value}`, (text) => rowsIn(text) < all);
  }

  const [{ job_id: id, flink_cluster: cluster }] = JSON.parse((await get(`${url}/api/v1/jobs`)).text).jobs.filter(
    ({ job_name }: { job_name: string }) => job_name === 'wanted',
  );
  const showsJob = (page: string): boolean => page.includes(id);
  await probe('/?q', '/?q=none-such', (page) => !showsJob(page));
  for (const [name, value] of Object.entries({ ...filters, status: 'critical' })) {
    const control = await get(`${url}/?q=wanted`);
    await probe(`/?${name}`, `/?q=wanted&${name}=${value}`, (page) => showsJob(control.text) && !showsJob(page));
  }
  await probe('/job?job_name', '/job?job_name=wanted', showsJob);
  await probe('/job?job_id', `/job?job_id=${id}`, showsJob);
  const elsewhere = await get(`${url}/job?job_id=${id}&flink_cluster=none`);
  await probe('/job?flink_cluster', `/job?job_id=${id}&flink_cluster=${cluster}`, () => !elsewhere.ok);
  await probe('/cluster?flink_cluster', `/cluster?flink_cluster=${cluster}`, showsJob);
  await probe('/report?date', '/report?date=2026-01-01', (page) => page.includes('2026-01-01'));
  await probe('/api/v1/report?date', REPORT, (text) => JSON.parse(text).date === REPORT_DATE);
  for (const [format, wanted] of Object.entries({ json: 'json', csv: 'csv', markdown: 'markdown', table: 'plain' }))
    await probe(`/api/v1/report?format=${format}`, `${REPORT}&format=${format}`, (_, type) => type.includes(wanted));

  if ((await get(`${url}/-/reload`, 'POST')).ok) routes.push('POST /-/reload');
  return { routes };
}
