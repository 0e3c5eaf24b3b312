import type { VNode } from 'preact';
import { JOB_READINGS, listReadErrors } from '../../../model/read-errors.ts';
import type { JobVerdict } from '../../../model/verdict.ts';
import { oneLine, sentence } from '../../../text/format.ts';
import { Notice } from '../parts/blocks.tsx';
import { Ago } from '../parts/text.tsx';

export function ReadErrorNotices({ job, cluster }: JobVerdict): VNode {
  return (
    <>
      {listReadErrors(job.readErrors).map(([reading, { since, message }]) => (
        <Notice key={reading}>
          <strong>The job's {JOB_READINGS[reading]} cannot be read.</strong> {sentence(oneLine(message))} The first
          attempt failed <Ago at={since - cluster.clockOffset} />.
        </Notice>
      ))}
    </>
  );
}
