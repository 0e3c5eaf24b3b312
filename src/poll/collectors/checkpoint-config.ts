import { readCheckpointConfig } from '../../flink/checkpoint-config.ts';
import { type JobCollector, refuseWrongNotFound } from './collector.ts';

/** It never changes, so it is read once. Before the job runs, Flink answers 404 or leaves parts of it out. */
export const checkpointConfig: JobCollector = {
  reading: 'checkpointConfig',

  isDue(job, visit) {
    if (job.type === 'batch' || job.state === 'initializing') return false;
    const askedAt = visit.notesOn(job).askedAt.checkpointConfig;
    return askedAt === undefined ? !job.checkpointConfig : askedAt !== job.changedAt;
  },

  async collect(job, visit) {
    const config = await readCheckpointConfig(visit.api, job.id);
    if (!config) refuseWrongNotFound(job);
    const provisional = !config || job.state === 'created';
    visit.notesOn(job).askedAt.checkpointConfig = provisional ? job.changedAt : undefined;
    // Older versions do not name the type, but only a batch job has tasks and no checkpoint settings.
    const implied = config ? 'streaming' : job.graph && job.tasks.total > 0 ? 'batch' : undefined;
    return { checkpointConfig: config, type: job.type ?? implied };
  },
};
