import { describe, expect, test } from 'vitest';
import { type Application, readApplications, toTarget } from '../../../src/sources/yarn/applications.ts';
import { readQueues } from '../../../src/sources/yarn/capacity.ts';
import { queueFilter } from '../../../src/sources/yarn/queue-filter.ts';
import { type Reach, routesTo } from '../../../src/sources/yarn/routes.ts';

const id = 'application_1_0001';
const app = { id, state: 'RUNNING' };
const targetOf = (fields: object) =>
  readApplications({ apps: { app: [{ ...app, ...fields }] } }).rows.map((row) =>
    toTarget(row, { source: 'prod', now: 9, routesOf: () => [] }),
  )[0];

describe('a list of applications', () => {
  test.each([{ apps: null }, { apps: {} }, {}, { apps: { app: [] } }, { apps: [] }])('%j is empty', (body) => {
    expect(readApplications(body)).toEqual({ rows: [], rejected: 0 });
  });

  test.each([{ apps: { app: [app] } }, { apps: { app } }, { apps: [app] }])('%j has one', (body) => {
    expect(readApplications(body).rows).toMatchObject([app]);
  });

  test.each([
    [null],
    [[]],
    [{ error: 'expired' }],
    [{ apps: 'none' }],
    [{ apps: { app: [{}] } }],
    [{ apps: { error: 'denied' } }],
    [{ apps: { app: 'x' } }],
  ])('%j is a request error, not an empty fleet', (body) =>
    expect(() => readApplications(body)).toThrow("not YARN's list"),
  );

  test('numbers may be text and names numbers, and a bad row spoils no other', () => {
    expect(targetOf({ name: 2024, allocatedMB: '2', startedTime: '5000' })).toMatchObject({
      name: '2024',
      startedAt: 5,
      application: { memory: 2 * 2 ** 20 },
    });
    expect(readApplications({ apps: { app: [{ ...app, id: '../x' }, app] } })).toMatchObject({
      rows: [app],
      rejected: 1,
    });
  });

  test('figures that ACLs blank are unknown', () => {
    expect(targetOf({ startedTime: 0, allocatedMB: 0, runningContainers: 0 })?.application).toEqual({
      state: 'running',
    });
  });

  test.each([
    ['FINISHED', 'SUCCEEDED', 'finished'],
    ['FINISHED', 'FAILED', 'failed'],
    ['FINISHED', 'KILLED', 'cancelled'],
    ['FINISHED', 'UNDEFINED', 'vanished'],
    ['FAILED', 'FAILED', 'failed'],
    ['KILLED', 'KILLED', 'cancelled'],
  ])('%s with %s has %s', (state, finalStatus, outcome) => {
    expect(targetOf({ state, finalStatus })?.end?.outcome).toBe(outcome);
  });
});

describe('queues', () => {
  const queuesOf = (schedulerInfo: object) => Object.fromEntries(readQueues({ scheduler: { schedulerInfo } }));

  test('of the capacity scheduler get their path, and their use of the most they may have', () => {
    const leaf = { queueName: 'etl', absoluteUsedCapacity: '10', absoluteMaxCapacity: 40 };
    const parent = {
      queueName: 'stream',
      absoluteUsedCapacity: 'NaN',
      absoluteMaxCapacity: 0,
      queues: { queue: leaf },
    };
    expect(queuesOf({ queueName: 'root', usedCapacity: 10, queues: { queue: [parent] } })).toEqual({
      root: 0.1,
      'root.stream': undefined,
      'root.stream.etl': 0.25,
    });
  });

  const fair = (queueName: string, childQueues?: object) => ({
    queueName,
    childQueues,
    usedResources: { memory: 50 },
    maxResources: { memory: 2 ** 31 - 1 },
    clusterResources: { memory: 100 },
  });
  test.each([[{ queue: [fair('root.a')] }], [[fair('root.a')]], [fair('root.a')]])(
    'of the fair scheduler (%#)',
    (children) => {
      expect(queuesOf({ rootQueue: fair('root', children) })).toEqual({ root: 0.5, 'root.a': 0.5 });
    },
  );

  test.each([
    ['root.stream', 'root.stream.etl', true],
    ['root.stream', 'etl', true],
    ['stream', 'etl', true],
    ['etl', 'root.stream.etl', true],
    ['stream.etl', 'etl', true],
    ['root', 'default', true],
    ['root.stream', 'root.streaming', false],
    ['root.stream', 'default', false],
    ['root.stream.etl', 'root.batch.etl', false],
  ])('the filter %s, given %s, says %s', (wanted, queue, expected) => {
    expect(queueFilter([wanted], ['root', 'root.default', 'root.stream', 'root.stream.etl'])(queue)).toBe(expected);
  });

  test('a short name that several queues share means them all, whatever their order', () => {
    const inQueue = queueFilter(['flink'], ['root', 'root.a', 'root.a.flink', 'root.b', 'root.b.flink']);
    expect(['root.a.flink', 'root.b.flink', 'root.b'].map(inQueue)).toEqual([true, true, false]);
  });
});

describe('routes', () => {
  function routes(fields: Partial<Application>, options: Partial<Reach> = {}): string[] {
    const reach = { reach: 'auto', urls: ['http://rm1', 'http://rm2'], activeUrl: 'http://rm2', ...options };
    const application = { ...app, amRPCAddress: 'jm:4000', trackingUrl: `http://rm1/proxy/${id}/`, ...fields };
    return routesTo(application as Application, reach).map(
      ({ url, trusted }) => `${url.replace(id, 'ID')}${trusted ? ' trusted' : ''}`,
    );
  }
  const [direct, builtIn] = ['http://jm:4000', 'http://rm2/proxy/ID trusted'];

  test('follow reach', () => {
    expect(routes({})).toEqual([direct, builtIn]);
    expect(routes({}, { reach: 'direct' })).toEqual([direct]);
    expect(routes({}, { reach: 'proxy' })).toEqual([builtIn]);
    expect(routes({}, { reach: 'https://knox/{application_id}' })).toEqual(['https://knox/ID trusted']);
  });

  test('a standalone proxy is trusted only if the config names it', () => {
    const trackingUrl = `http://proxy:9046/proxy/${id}/`;
    expect(routes({ trackingUrl })).toEqual([direct, builtIn, 'http://proxy:9046/proxy/ID']);
    expect(routes({ trackingUrl }, { proxyUrl: 'http://mine:1' })).toEqual([direct, 'http://mine:1/proxy/ID trusted']);
  });

  test.each([undefined, 'N/A', 'jm:-1', 'jm:0', 'jm:99999', 'me@jm:1', 'jm:1/path'])(
    'the address %s leaves the proxy',
    (amRPCAddress) => {
      expect(routes({ amRPCAddress })).toEqual([builtIn]);
    },
  );
});
