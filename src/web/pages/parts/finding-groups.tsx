import type { VNode } from 'preact';
import type { FindingGroup } from '../../../incidents/root-causes.ts';
import type { Finding } from '../../../model/finding.ts';
import { describePlace } from '../../../problems/common/wording.ts';
import { formatNumber, formatTime, oneLine } from '../../../text/format.ts';
import { useView } from '../view.ts';
import { formatAge, formatMoment, titleOf } from '../wording.ts';
import { Badge, Name, Owner, WithCode } from './text.tsx';

/** An outage may explain thousands of findings. */
const CONSEQUENCES_SHOWN = 5;

interface IncidentsProps {
  readonly incidents: readonly FindingGroup[];
  /** The job or cluster whose page this is. It is not named again, and there is room for advice. */
  readonly home?: Pick<Finding, 'cluster' | 'jobId'>;
  /** By cluster id. People know a cluster by its name. */
  readonly clusterName?: (id: string) => string | undefined;
}

/** Root causes, each with what follows from it beneath. */
export function Incidents({ incidents, ...context }: IncidentsProps): VNode {
  return (
    <ol class={context.home ? 'incidents full' : 'incidents'}>
      {incidents.map((incident, index) => (
        <IncidentItem key={index} {...incident} {...context} />
      ))}
    </ol>
  );
}

function IncidentItem({
  root,
  consequences,
  home,
  clusterName,
}: FindingGroup & Omit<IncidentsProps, 'incidents'>): VNode {
  const { links, now } = useView();
  const atHome = home !== undefined && isAbout(root, home);
  const place = atHome && describePlace(root);
  // A source or host has no page of its own that could tell the rest.
  const inFull = home !== undefined || root.cluster === undefined;
  const hidden = consequences.length - CONSEQUENCES_SHOWN;
  return (
    <li class={root.severity}>
      <Badge tone={root.severity} />
      <h3>
        {!atHome && <Subject finding={root} clusterName={clusterName} />}
        <span class="problem">{titleOf(root.problem)}</span>
        {inFull && root.cause && root.cause !== 'unknown' && <code class="cause">{root.cause}</code>}
        {place && <bdi class="place">{place}</bdi>}
      </h3>
      <p class="meta">
        {!atHome && <Owner name={root.owner} />}
        <time dateTime={formatTime(root.since)} title={`Since ${formatMoment(root.since)}`}>
          for {formatAge(now - root.since)}
        </time>
      </p>
      <div class="story">
        <p class={inFull ? 'summary' : 'summary brief'}>{oneLine(root.summary)}</p>
        {inFull && (
          <p class="advice">
            <WithCode text={root.advice} /> <a href={links.runbook(root.problem)}>Runbook</a>
          </p>
        )}
        {consequences.length > 0 && (
          <ul class="consequences" aria-label="What follows from it">
            {consequences.slice(0, CONSEQUENCES_SHOWN).map((finding, index) => (
              <li key={index}>
                {!isPartOf(home ?? root, finding) && <Subject finding={finding} clusterName={clusterName} />}{' '}
                <b>{titleOf(finding.problem)}.</b> {oneLine(finding.summary)}
              </li>
            ))}
            {hidden > 0 && <li>and {formatNumber(hidden)} more</li>}
          </ul>
        )}
      </div>
    </li>
  );
}

function isAbout(finding: Finding, { cluster, jobId }: Pick<Finding, 'cluster' | 'jobId'>): boolean {
  return cluster !== undefined && finding.cluster === cluster && finding.jobId === jobId;
}

/** Whether the finding is about this job or cluster, or about the cluster that this job runs on. */
function isPartOf({ cluster, jobId }: Pick<Finding, 'cluster' | 'jobId'>, finding: Finding): boolean {
  return isAbout(finding, { cluster, jobId }) || isAbout(finding, { cluster });
}

function Subject({ finding, clusterName }: { finding: Finding } & Pick<IncidentsProps, 'clusterName'>): VNode {
  const { links } = useView();
  const { jobName, cluster, host, source = '' } = finding;
  if (jobName !== undefined) return <Name text={jobName} href={links.subject(finding)} />;
  if (cluster !== undefined) return <Name text={clusterName?.(cluster) ?? cluster} href={links.cluster(cluster)} />;
  if (host !== undefined) return <Name text={host} href={links.fleet({ host })} />;
  return <Name text={source} href={links.fleet({ source })} />;
}
