import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseDuration, parseSize } from '../../src/config/quantities.ts';
import { UserError } from '../../src/model/user-error.ts';
import { loadConfig } from '../../src/runtime/config.ts';
import { scratchDirectory } from '../support/exporter.ts';

const file = join(scratchDirectory(), 'config.yml');
function load(content: string | Buffer) {
  writeFileSync(file, content);
  return loadConfig({ file });
}

describe('addresses as people give them', () => {
  test.each([
    'jm:8081',
    'jm',
    ' http://jm:8081/ ',
    'HTTP://JM:8081/#/job/0123456789abcdef0123456789abcdef/overview',
    'http://jm:8081/index.html#/overview',
    'jm:8081/jobs/overview',
    'http://jm:8081/v1/jobs/0123456789abcdef0123456789abcdef/checkpoints?x=1',
  ])('Flink at %s', (url) => {
    expect(loadConfig({ flinkUrls: [url] }).flink).toMatchObject([{ name: 'jm:8081', urls: ['http://jm:8081'] }]);
  });

  test.each([
    'rm',
    'rm:8088/',
    'http://rm:8088/cluster',
    'http://rm:8088/cluster/apps/RUNNING',
    'http://rm:8088/cluster/scheduler?openQueues=default',
    'http://rm:8088/ws/v1/cluster/',
    'http://rm:8088/ui2/#/yarn-apps/apps',
    'http://rm:8088/proxy/application_1700000000000_0042/#/overview',
  ])('YARN at %s', (url) => {
    expect(loadConfig({ yarnUrls: [url] }).yarn).toMatchObject([{ name: 'rm:8088', urls: ['http://rm:8088'] }]);
  });

  test('names, HA pairs, gateways and tracking URLs', () => {
    const { flink, yarn } = loadConfig({
      flinkUrls: ['reporting=jm1:8081, [::1]', 'http://rm:8088/proxy/application_1_0042/#/overview'],
      yarnUrls: ['https://knox/gateway/cluster/yarn/cluster/apps'],
    });
    expect(flink).toMatchObject([
      { name: 'reporting', urls: ['http://jm1:8081', 'http://[::1]:8081'] },
      { name: 'application_1_0042', urls: ['http://rm:8088/proxy/application_1_0042'] },
    ]);
    expect(yarn).toMatchObject([{ name: 'knox:443', urls: ['https://knox/gateway/cluster/yarn'] }]);
  });

  test.each([
    [['ftp://jm'], /--flink.url: "ftp:\/\/jm" is not an http/],
    [['http:/jm:8081'], /is not an http/],
    [['http://admin:hunter2@jm:8081'], /^--flink.url: the address of jm:8081 holds a login/],
    [['a=jm1', 'a=jm2'], /Two sources are named "a"/],
  ])('%j is refused', (flinkUrls, message) => {
    expect(() => loadConfig({ flinkUrls })).toThrow(message);
  });
});

test("units in Prometheus's and in Flink's spelling", () => {
  expect(['90s', '1h30m', '10 min', '1.5 Hours', '250ms', '2 d', '0'].map(parseDuration)).toEqual([
    90, 5400, 600, 5400, 0.25, 172_800, 0,
  ]);
  expect(['1.5 gb', '512MiB', '64k', '2G', '10 bytes'].map(parseSize)).toEqual([
    1.5 * 2 ** 30,
    2 ** 29,
    65_536,
    2 ** 31,
    10,
  ]);
});

describe('a file as people save it', () => {
  const clean =
    "yarn:\n  - name: '007'\n    urls: [rm:8088]\nexpected_jobs: ['1.10']\nmetrics: { vertices: false }\nplatform_owner: 平台\n";
  test.each([
    ['with a byte-order mark and CRLF', `\ufeff${clean.replaceAll('\n', '\r\n')}`],
    ['as UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['with empty sections', `${clean}flink:\npoll:\njobs:\n  -\nproblems:\n  big_state:\n`],
    [
      'with single values and numbers as names',
      'yarn:\n  name: 007\n  urls: rm:8088\nexpected_jobs: 1.10\nmetrics:\n  vertices: no\nplatform_owner: 平台',
    ],
  ])('%s gives the same config', (_, content) => {
    expect(load(content)).toEqual(load(clean));
  });

  test('an empty one gives the defaults', () => {
    expect(load('# nothing yet\n')).toMatchObject({
      poll: { interval: 15, detail_interval: 60, timeout: 10 },
      platform_owner: 'platform',
    });
  });
});

test.each([
  ['poll:\n  intervall: 5s', ':2: poll: unknown key "intervall"; did you mean "interval"?'],
  ['poll:\n  interval: 15', ':2: poll.interval: a duration needs a unit, as in 15s or 15m'],
  ['poll: { timeout: 5 parsecs }', ':1: poll.timeout: "5 parsecs" is not a duration; write it like 30s or 30m'],
  ['problems:\n  big_state: { size: 5 }', ':2: problems.big_state.size: a size needs a unit, as in 5MiB or 5GiB'],
  ['problems:\n  bigState: {}', ':2: problems: unknown key "bigState"; did you mean "big_state"?'],
  ['problems:\n  backpressure: { ratio: 50 }', ':2: problems.backpressure.ratio: "50" is not a ratio from 0 to 1'],
  [
    'jobs:\n  - match: { job_name: "*-prod" }',
    ':2: jobs[0].match.job_name: "*-prod" is not a regular expression (nothing to repeat); write .*',
  ],
  ['jobs:\n  - match:\n      job_name:\n    ignore: true', ':3: jobs[0].match.job_name: needs a value'],
  ['jobs:\n  - owner: x', ':2: jobs[0].match: needs a section'],
  ['flink:\n  - name: a', ':2: flink[0]: needs urls'],
  [
    'custom_metrics: { name: seen, match: x, type: counter }',
    ":1: custom_metrics[0].name: a counter's name ends in _total",
  ],
  ['report: { timezone: Mars/Base }', ':1: report.timezone: "Mars/Base" is not a time zone'],
  ['poll:\n\tinterval: 5s', ':2: is indented with a tab'],
  ['poll:\n  interval:\u00a05s\n  timeout: 1s', ':2: has a no-break space'],
  ['poll: {}\npoll: {}', ':2: has a key twice'],
  [Buffer.from('platform_owner: München', 'latin1'), ': is not UTF-8'],
])('%s is refused with its place and the fix', (content, message) => {
  expect(() => load(content)).toThrow(UserError);
  expect(() => load(content)).toThrow(`${file}${message}`);
});

test.each([
  'flink: { urls: jm, basic_auth: { username: a, password: "hunter2 } }',
  'flink: { urls: jm, basic_auth: { username: a, password:hunter2 } }',
  'flink:\n  urls: jm\n  basic_auth:\n    username: a\n    password: *hunter2',
  'flink:\n  urls: jm\n  basic_auth:\n    username: a\n    password: |hunter2',
  'flink:\n  urls: jm\n  basic_auth: a:hunter2',
])('no error quotes a secret: %s', (content) => {
  expect(() => load(content)).toThrow(
    expect.objectContaining({ message: expect.stringMatching(/^(?!.*hunter2).*config\.yml/s) }),
  );
});
