import { expect, test } from 'vitest';
import { SETTINGS, settingName, withSettingsOf } from '../../src/knowledge/settings.ts';
import { cluster, job } from '../../src/simulator/builders.ts';
import { EXCEPTIONS } from '../../src/simulator/exceptions.ts';
import { START, watchSimulated } from '../support/stepped-watch.ts';

test.each(Object.entries(SETTINGS))('%s changes at its version', (name, { since, before }) => {
  const earlier = `1.${Number(since.split('.')[1]) - 1}.3`;
  const isMissingIn = (version: string): boolean => withSettingsOf(version, `\`${name}\``).includes('(from Flink');
  expect([settingName(name, `${since}.0`), isMissingIn(`${since}.0`)]).toEqual([name, false]);
  expect([settingName(name, earlier), isMissingIn(earlier)]).toEqual([before ?? name, before === undefined]);
});

test.each([
  ['2.2.0', 'execution.state-recovery.path'],
  ['1.20-SNAPSHOT', 'execution.state-recovery.path'],
  ['1.15-vvr-6.0.7', 'execution.savepoint.path'],
  ['1.9.3', '--fromSavepoint'],
  ['unknown', 'execution.state-recovery.path'],
  [undefined, 'execution.state-recovery.path'],
])('Flink %s restores with %s', (version, name) => {
  expect(settingName('execution.state-recovery.path', version)).toBe(name);
});

test.each([
  ['1.16.3', 'Set `state.backend.type: rocksdb`.', 'Set `state.backend: rocksdb`.'],
  [
    '1.9.3',
    'Try `execution.checkpointing.unaligned.enabled`.',
    'Try `execution.checkpointing.unaligned` (from Flink 1.11).',
  ],
  [
    '1.9.3',
    '`execution.checkpointing.externalized-checkpoint-retention: RETAIN`',
    '`enableExternalizedCheckpoints(RETAIN)`',
  ],
  ['1.9.3', '`execution.state-recovery.ignore-unclaimed-state: true`', '`--allowNonRestoredState`'],
  [
    '1.9.3',
    '`constructor`, `heartbeat.timeout` and state.backend.type',
    '`constructor`, `heartbeat.timeout` and state.backend.type',
  ],
])('on %s, %s reads %s', (version, text, expected) => {
  expect(withSettingsOf(version, text)).toBe(expected);
});

test.each([
  ['1.9.3', /`taskmanager.heap.size`.*`state.backend: rocksdb`.*savepoint/],
  ['2.2.0', /`taskmanager.memory.task.heap.size`.*`state.backend.type: rocksdb`.*savepoint/],
])("a finding on %s has that version's names", async (version, advice) => {
  const fault = { kind: 'tasks_failed', since: START, exception: EXCEPTIONS.heap } as const;
  const watch = await watchSimulated([cluster({ name: 'orders', version, jobs: [job({ name: 'orders', fault })] })]);
  expect(watch.findings()).toMatchObject([{ cause: 'heap_oom', advice: expect.stringMatching(advice) }]);
});
