import { bit, defineGroup } from '../family.ts';
import { sources } from '../subjects.ts';

export const sourceGroup = defineGroup({
  title: 'Source',
  subject: sources,
  families: [
    {
      name: 'source_up',
      help: '1 if the latest listing of the source was usable.',
      samples: ({ requestError }) => bit(!requestError),
    },
    {
      name: 'source_clusters',
      help: 'Clusters of the source that have not ended, as of its last usable listing.',
      samples: ({ listedAt, clusters }) => (listedAt === undefined ? undefined : clusters),
    },
  ],
});
