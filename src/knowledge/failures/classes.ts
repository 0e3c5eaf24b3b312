import type { FailureClass } from '../../model/failure.ts';

export interface ClassRule {
  /** The pattern is matched against the exceptions' own lines, never against stack frames. */
  readonly pattern?: RegExp;
  readonly exitCodes?: readonly number[];
  /** A process was lost. The job then usually fails a few more times for the same reason. */
  readonly losesProcess?: boolean;
  readonly advice: string;
}

/** The rules are tried in the order of `FAILURE_CLASSES`. */
export const CLASS_RULES: Readonly<Record<FailureClass, ClassRule>> = {
  thread_limit: {
    pattern: /unable to create (new )?native thread|pthread_create failed/,
    advice:
      'The host or container is out of threads. Find the process that leaks them, which may belong to another job, then check `ulimit -u` and the pids limit.',
  },
  heap_oom: {
    pattern: /OutOfMemoryError: (Java heap space|GC overhead limit exceeded|Requested array size)/,
    advice:
      'Raise `taskmanager.memory.task.heap.size`, or move state off the heap with `state.backend.type: rocksdb`. A heap dump shows what grows.',
  },
  metaspace_oom: {
    pattern: /OutOfMemoryError: (Metaspace|Compressed class space)/,
    advice:
      'Raise `taskmanager.memory.jvm-metaspace.size`. If it fills with each restart, a class loader leaks: put JDBC drivers in `lib/`.',
  },
  direct_oom: {
    pattern: /Direct buffer memory|bytes of direct buffer memory|OutOfDirectMemoryError/,
    advice: 'Raise `taskmanager.memory.task.off-heap.size`; connectors such as Kafka allocate direct memory.',
  },
  container_memory_kill: {
    pattern: /beyond (physical|virtual) memory limits|beyond the '(PHYSICAL|VIRTUAL)' memory limit|OOMKilled/,
    exitCodes: [-103, -104],
    losesProcess: true,
    advice:
      'The process outgrew its container, usually through native memory. Raise `taskmanager.memory.jvm-overhead.fraction`, or the `jobmanager.` one if the JobManager was killed.',
  },
  preempted: {
    pattern: /preempted by (scheduler|yarn)|reason=Preempt/i,
    exitCodes: [-102],
    losesProcess: true,
    advice: 'Run the job in a queue with guaranteed capacity, or turn preemption off for its queue.',
  },
  heartbeat_timeout: {
    pattern: /[Hh]eartbeat of (TaskManager|JobManager|ResourceManager) with id/,
    losesProcess: true,
    advice:
      'Look for long GC pauses, an overloaded host or a network failure. Raise `heartbeat.timeout` only if the pauses are expected.',
  },
  taskmanager_lost: {
    pattern:
      /is no longer reachable|The TaskExecutor is shutting down|The assigned slot \S+ was removed|remote task manager|Lost connection to task manager|RemoteTransportException|PartitionConnectionException|RecipientUnreachableException|released on a \*lost\* node/,
    exitCodes: [-100, -101],
    losesProcess: true,
    advice: "Read the end of the lost TaskManager's log, and its host's kernel log for an out-of-memory kill.",
  },
  no_slots: {
    pattern:
      /NoResourceAvailableException|Could not acquire the minimum required resources|Slot request bulk is not fulfillable|Could not allocate (the required slot|all requires slots)|Not enough resources available for scheduling/,
    advice: 'Free or add capacity in its queue or namespace, start more TaskManagers, or lower `parallelism.default`.',
  },
  checkpoint_failure: {
    pattern:
      /Exceeded checkpoint tolerable failure threshold|Could not (materialize checkpoint|complete snapshot|perform checkpoint)/,
    advice:
      'Find out why checkpoints fail. `execution.checkpointing.tolerable-failed-checkpoints` lets the job ride out a few that expire.',
  },
  network_buffers: {
    pattern: /Insufficient number of network buffers/,
    advice:
      'Raise `taskmanager.memory.network.fraction` and `taskmanager.memory.network.max`, or lower the parallelism.',
  },
  class_conflict: {
    pattern:
      /NoClassDefFoundError|ClassNotFoundException|NoSuch(Method|Field)Error|LinkageError|AbstractMethodError|IncompatibleClassChangeError|UnsupportedClassVersionError|InvalidClassException/,
    advice:
      "Compare the job's jar with Flink's `lib/`: mark Flink's own dependencies as provided, shade what clashes, and check `classloader.resolve-order`.",
  },
  external_system: {
    pattern:
      /\b(org\.apache\.(kafka|pulsar|rocketmq|zookeeper|http|hadoop\.(hbase|hdfs|ipc))|java\.sql|com\.mysql|org\.postgresql|redis\.clients|io\.lettuce|org\.(elastic|open)search|com\.(amazonaws|mongodb|datastax|clickhouse)|software\.amazon)\.[\w.$]*(Exception|Error)|FlinkKafkaException|java\.net\.(Connect|Socket|SocketTimeout|UnknownHost|NoRouteToHost)Exception/,
    advice: "Check the system that the exception names, and the connector's timeouts and retries.",
  },
  jvm_crash: {
    pattern: /A fatal error has been detected by the Java Runtime|SIGSEGV|SIGBUS|hs_err_pid/,
    exitCodes: [134, 139],
    losesProcess: true,
    advice:
      "Read the `hs_err_pid` file in the container's directory. Native code, such as RocksDB, is the usual cause.",
  },
  killed: {
    pattern: /Killed by external signal|Container killed on request|killed by YARN|was killed by user|RECEIVED SIGNAL/,
    exitCodes: [137, 143],
    losesProcess: true,
    advice: "Find who sent the signal. Look in the host's kernel log for the out-of-memory killer first.",
  },
  user_code: {
    advice: "Fix the exception in the job's code, or make it skip the record: a restart reads the same record again.",
  },
  unknown: { advice: "Read the JobManager's log around that time." },
};
