import type { VNode } from 'preact';
import type { Archive, StoredRestorePoint } from '../../../model/archive.ts';
import type { Verdict } from '../../../model/verdict.ts';
import { closest } from '../../../text/closest.ts';
import { BackToFleet, Message } from '../message-pages.tsx';
import { Card, Notice } from '../parts/blocks.tsx';
import { Incidents } from '../parts/incidents.tsx';
import { JOBS_PER_PAGE, JobTable } from '../parts/job-table.tsx';
import { Name } from '../parts/text.tsx';
import { fleetReadAt } from '../standing.ts';
import { type Page, useView } from '../view.ts';
import { label } from '../wording.ts';
import { laterRuns, storedPoints, type Wanted } from './find-job.ts';
import { Restore } from './restore.tsx';

const RUNS_SHOWN = 5;
const NAMES_COMPARED = 500;

/** A link in an old alert still leads to what its reader needs: the job's present run, and where to restore from. */
export function unknownSubjectPage(kind: 'job' | 'cluster', wanted: Wanted, verdict: Verdict, history: Archive): Page {
  const title = `This ${kind} is not in the fleet`;
  const stored = storedPoints(history, wanted);
  const runs = typeof stored === 'string' ? [] : byRun(stored).slice(0, RUNS_SHOWN);
  const names = [...runs.flatMap(([point]) => point?.jobName ?? []), ...[wanted.jobName ?? []].flat()];
  const present = laterRuns(verdict, names).slice(0, JOBS_PER_PAGE);
  const missing = verdict.findings.filter(({ cluster, jobName }) => !cluster && jobName && names.includes(jobName));
  const sought = [wanted.jobName, wanted.jobId, wanted.cluster].filter((part) => part !== undefined);
  return {
    title,
    status: 404,
    asOf: fleetReadAt(verdict),
    body: (
      <>
        <Message title={title}>
          <p>
            No source lists <code>{sought.map((part) => label(part)).join(' on ')}</code> now. It may have been
            redeployed, have ended hours ago, or be ignored by the config.
          </p>
          {runs.length === 0 && wanted.jobName && <Suggestion name={wanted.jobName} verdict={verdict} />}
          <BackToFleet />
        </Message>
        <div class="stack">
          {missing.length > 0 && (
            <Card title="Problems">
              <Incidents incidents={missing.map((root) => ({ root, consequences: [] }))} />
            </Card>
          )}
          {present.length > 0 && (
            <Card title="Under the same name now">
              <JobTable rows={present} withCluster />
            </Card>
          )}
          {typeof stored === 'string' && <Notice>Stored restore points cannot be read. {stored}</Notice>}
          {runs.map((points, index) => (
            <Restore
              key={index}
              points={points}
              note={`${label(points[0]?.jobName ?? '', 40)} on ${points[0]?.cluster}`}
              running={present.some(({ verdict: { job } }) => !job.end && job.name === points[0]?.jobName)}
            />
          ))}
        </div>
      </>
    ),
  };
}

/** Of each name, only the newest run: an earlier one's checkpoint would silently rewind the job. */
function byRun(points: readonly StoredRestorePoint[]): StoredRestorePoint[][] {
  const runs = new Map<string, StoredRestorePoint[]>();
  for (const point of points) {
    const key = JSON.stringify([point.jobName, point.owner]);
    const run = runs.get(key) ?? [];
    runs.set(key, run);
    const { cluster, jobId } = run[0] ?? point;
    if (point.kind === 'savepoint' || (point.cluster === cluster && point.jobId === jobId)) run.push(point);
  }
  return [...runs.values()];
}

function Suggestion({ name, verdict }: { name: string; verdict: Verdict }): VNode | null {
  const { links } = useView();
  // Comparing spellings is slow, so only the names that could be a slip away take part.
  const near = verdict.clusters
    .flatMap(({ jobs }) => jobs.map(({ job }) => job.name))
    .filter((each) => each !== name && each.length < 100 && Math.abs(each.length - name.length) <= 3);
  const guess = /\w/.test(name) ? closest(name, near.slice(0, NAMES_COMPARED)) : undefined;
  if (guess === undefined) return null;
  return (
    <p>
      Did you mean <Name text={guess} href={links.jobNamed(guess)} />?
    </p>
  );
}
