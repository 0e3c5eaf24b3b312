import { bit, defineGroup } from '../family.ts';
import { clusters, nameLabel } from '../subjects.ts';

export const clusterGroup = defineGroup({
  title: 'Cluster',
  subject: clusters,
  families: [
    {
      name: 'cluster_up',
      help: '1 if the cluster answered the latest poll. Absent for a cluster that is not expected to be running.',
      samples: ({ up }) => bit(up),
    },
    {
      name: 'cluster_info',
      help: 'The name, owner and Flink version of the cluster. version is unknown if Flink does not report it.',
      labels: ['source', 'cluster_name', 'owner', 'user', 'queue', 'flink_namespace', 'version'],
      samples: ({ target: { source, name, user, queue, namespace }, owner, version = 'unknown' }) => [
        [[source, nameLabel(name), owner, nameLabel(user), nameLabel(queue), namespace, version], 1],
      ],
    },
    {
      name: 'cluster_last_success_timestamp_seconds',
      help: 'When the cluster last answered. Values are polled in the background, and a scrape gets the cached ones.',
      samples: ({ lastSuccessAt }) => lastSuccessAt,
    },
    {
      name: 'cluster_taskmanagers',
      help: 'Registered TaskManagers.',
      samples: ({ resources }) => resources?.taskManagers,
    },
    { name: 'cluster_slots', help: 'Task slots (slots-total).', samples: ({ resources }) => resources?.slots },
    {
      name: 'cluster_free_slots',
      help: 'Free task slots (slots-available).',
      samples: ({ resources }) => resources?.freeSlots,
    },
  ],
});
