import { defineGroup } from '../family.ts';
import { clusters, sources } from '../subjects.ts';

export const applicationGroup = defineGroup({
  title: 'YARN application',
  subject: clusters,
  families: [
    {
      name: 'yarn_application_state',
      help: "1 for the application's current state only, in lower case.",
      labels: ['state'],
      samples: ({ target: { application } }) => application && [[[application.state], 1]],
    },
    {
      name: 'yarn_application_attempt',
      help: 'Number of the current attempt.',
      samples: ({ target }) => target.application?.attempt,
    },
    {
      name: 'yarn_application_memory_bytes',
      help: 'Memory allocated to the application.',
      samples: ({ target }) => target.application?.memory,
    },
    {
      name: 'yarn_application_vcores',
      help: 'Virtual cores allocated to the application.',
      samples: ({ target }) => target.application?.vcores,
    },
    {
      name: 'yarn_application_containers',
      help: "Running containers, the JobManager's included.",
      samples: ({ target }) => target.application?.containers,
    },
  ],
});

export const capacityGroup = defineGroup({
  title: 'YARN capacity',
  subject: sources,
  families: [
    { name: 'yarn_memory_bytes', help: 'Memory of all nodes.', samples: ({ capacity }) => capacity?.memory },
    {
      name: 'yarn_allocated_memory_bytes',
      help: 'Memory allocated to any application.',
      samples: ({ capacity }) => capacity?.allocatedMemory,
    },
    { name: 'yarn_vcores', help: 'Virtual cores of all nodes.', samples: ({ capacity }) => capacity?.vcores },
    {
      name: 'yarn_allocated_vcores',
      help: 'Virtual cores allocated to any application.',
      samples: ({ capacity }) => capacity?.allocatedVcores,
    },
    {
      name: 'yarn_nodes',
      help: 'Nodes in each state.',
      labels: ['state'],
      samples: ({ capacity }) => Object.entries(capacity?.nodes ?? {}).map(([state, nodes]) => [[state], nodes]),
    },
    {
      name: 'yarn_queue_used_ratio',
      help: 'Share of its maximum capacity that a queue uses. queue is the full path.',
      labels: ['queue'],
      samples: ({ capacity }) => capacity?.queues.map(({ name, usedRatio }) => [[name], usedRatio]),
    },
  ],
});
