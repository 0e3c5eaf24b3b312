/** A setting that older versions of Flink know by another name, or not at all. */
export interface SettingHistory {
  /** The first version that knows the current name. */
  readonly since: string;
  /** What to write before that. It may have an entry of its own. */
  readonly before?: string;
}

/** By current name. A setting that is not listed has had its name since Flink 1.9. */
export const SETTINGS: Readonly<Record<string, SettingHistory>> = {
  'execution.checkpointing.dir': { since: '1.20', before: 'state.checkpoints.dir' },
  'execution.checkpointing.savepoint-dir': { since: '1.20', before: 'state.savepoints.dir' },
  'execution.checkpointing.incremental': { since: '1.20', before: 'state.backend.incremental' },
  'execution.checkpointing.num-retained': { since: '1.20', before: 'state.checkpoints.num-retained' },
  'execution.checkpointing.storage': { since: '1.20', before: 'state.checkpoint-storage' },
  'state.checkpoint-storage': { since: '1.13', before: 'state.backend' },
  'execution.checkpointing.checkpoints-after-tasks-finish': {
    since: '1.20',
    before: 'execution.checkpointing.checkpoints-after-tasks-finish.enabled',
  },
  'execution.checkpointing.checkpoints-after-tasks-finish.enabled': { since: '1.14' },
  'execution.checkpointing.unaligned.enabled': { since: '1.17', before: 'execution.checkpointing.unaligned' },
  'execution.checkpointing.unaligned': { since: '1.11' },
  'execution.checkpointing.interval-during-backlog': { since: '1.19' },
  'execution.checkpointing.interval': { since: '1.10', before: 'enableCheckpointing()' },
  'execution.checkpointing.timeout': { since: '1.10', before: 'setCheckpointTimeout()' },
  'execution.checkpointing.min-pause': { since: '1.10', before: 'setMinPauseBetweenCheckpoints()' },
  'execution.checkpointing.tolerable-failed-checkpoints': {
    since: '1.10',
    before: 'setTolerableCheckpointFailureNumber()',
  },
  'execution.checkpointing.externalized-checkpoint-retention': {
    since: '1.10',
    before: 'enableExternalizedCheckpoints()',
  },
  'execution.state-recovery.from-local': { since: '1.20', before: 'state.backend.local-recovery' },
  'execution.state-recovery.path': { since: '1.20', before: 'execution.savepoint.path' },
  'execution.savepoint.path': { since: '1.10', before: '--fromSavepoint' },
  'execution.state-recovery.ignore-unclaimed-state': {
    since: '1.20',
    before: 'execution.savepoint.ignore-unclaimed-state',
  },
  'execution.savepoint.ignore-unclaimed-state': { since: '1.10', before: '--allowNonRestoredState' },
  'execution.runtime-mode': { since: '1.12' },
  'state.backend.type': { since: '1.17', before: 'state.backend' },
  'high-availability.type': { since: '1.17', before: 'high-availability' },
  'restart-strategy.type': { since: '1.17', before: 'restart-strategy' },
  'pekko.ask.timeout': { since: '1.18', before: 'akka.ask.timeout' },
  'pekko.framesize': { since: '1.18', before: 'akka.framesize' },
  'pipeline.max-parallelism': { since: '1.10', before: 'setMaxParallelism()' },
  'pipeline.name': { since: '1.12' },
  'rest.flamegraph.enabled': { since: '1.13' },
  'table.exec.state.ttl': { since: '1.12', before: 'setIdleStateRetentionTime()' },
  'jobmanager.memory.heap.size': { since: '1.11', before: 'jobmanager.heap.size' },
  'jobmanager.memory.process.size': { since: '1.11', before: 'jobmanager.heap.size' },
  'jobmanager.memory.jvm-overhead.fraction': { since: '1.11', before: 'containerized.heap-cutoff-ratio' },
  'jobmanager.memory.jvm-metaspace.size': { since: '1.11', before: '-XX:MaxMetaspaceSize' },
  'jobmanager.memory.off-heap.size': { since: '1.11', before: 'containerized.heap-cutoff-ratio' },
  'taskmanager.memory.process.size': { since: '1.10', before: 'taskmanager.heap.size' },
  'taskmanager.memory.task.heap.size': { since: '1.10', before: 'taskmanager.heap.size' },
  'taskmanager.memory.task.off-heap.size': { since: '1.10', before: 'containerized.heap-cutoff-ratio' },
  'taskmanager.memory.jvm-overhead.fraction': { since: '1.10', before: 'containerized.heap-cutoff-ratio' },
  'taskmanager.memory.jvm-metaspace.size': { since: '1.10', before: '-XX:MaxMetaspaceSize' },
  'taskmanager.memory.managed.fraction': { since: '1.10', before: 'taskmanager.memory.fraction' },
  'taskmanager.memory.network.fraction': { since: '1.10', before: 'taskmanager.network.memory.fraction' },
  'taskmanager.memory.network.max': { since: '1.10', before: 'taskmanager.network.memory.max' },
  'taskmanager.network.memory.buffer-debloat.enabled': { since: '1.14' },
};

/** A setting in backquotes, alone or with its value. */
const MENTION = /`([a-z][a-z.-]{1,80})(?:: ([^`]{1,80}))?`/g;

/** Returns the name by which a version of Flink knows a setting. An unknown version gets the current name. */
export function settingName(name: string, version: string | undefined): string {
  const history = newerThan(name, version);
  return history?.before === undefined ? name : settingName(history.before, version);
}

/** Renames every setting that a text has in backquotes, and marks those that the version does not have. */
export function withSettingsOf(version: string | undefined, text: string): string {
  return text.replace(MENTION, (mention, name: string, value: string | undefined) => {
    if (!newerThan(name, version)) return mention;
    const known = settingName(name, version);
    const missing = newerThan(known, version);
    return `\`${withValue(known, value)}\`${missing ? ` (from Flink ${missing.since})` : ''}`;
  });
}

function withValue(name: string, value: string | undefined): string {
  if (value === undefined || name.startsWith('-')) return name;
  return name.endsWith('()') ? `${name.slice(0, -1)}${value})` : `${name}: ${value}`;
}

/** Returns the setting's history if the version is too old for this name. */
function newerThan(name: string, version: string | undefined): SettingHistory | undefined {
  const history = Object.hasOwn(SETTINGS, name) ? SETTINGS[name] : undefined;
  return history && ordinal(version) < ordinal(history.since) ? history : undefined;
}

/** Vendors add to the version, as in `1.15-vvr-6.0.7`. One that cannot be read counts as the newest. */
function ordinal(version = ''): number {
  const [, major, minor] = /^([1-9])\.(\d{1,3})/.exec(version) ?? [];
  return major === undefined ? Infinity : Number(major) * 1000 + Number(minor);
}
