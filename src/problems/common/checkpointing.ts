import type { JobSubject } from '../subjects.ts';

/** A job can be deployed again under the same id without checkpoints. No checkpoint would then ever end a finding. */
export function mayTakeCheckpoints({ job: { type, checkpointConfig } }: JobSubject): boolean {
  return type !== 'batch' && (checkpointConfig === undefined || checkpointConfig.interval !== undefined);
}
