import type { VNode } from 'preact';
import { groupBy } from '../../../model/group-by.ts';
import type { Change, Incident, Resolution } from '../../../model/incident.ts';
import type { Timestamp } from '../../../model/units.ts';
import { describePlace } from '../../../problems/common/wording.ts';
import { deploymentFirst, describeChange } from '../../../text/changes.ts';
import { plural } from '../../../text/format.ts';
import { Ago, Moment, Name, Sentence, WithCode } from '../parts/text.tsx';
import { useView } from '../view.ts';
import { formatAge, titleOf } from '../wording.ts';

export const ENDINGS: Readonly<Record<Resolution, string>> = {
  recovered: 'It recovered',
  redeployed: 'A redeployment ended it',
  cancelled: 'It was stopped on purpose',
  retired: 'The job was retired',
  expired: 'The exporter stopped following it, without seeing it recover,',
};

interface DiagnosisProps {
  readonly incident: Incident;
  /** Incidents of more than this job, which may be its real cause. */
  readonly wider?: readonly Incident[];
  /** The page is not the incident's own, so it links there. */
  readonly elsewhere?: boolean;
}

/** What is broken, since when, why, what changed, and what to do. It comes first, and fits a phone's screen. */
export function Diagnosis({ incident, wider = [], elsewhere }: DiagnosisProps): VNode {
  const { links, now } = useView();
  const { problem, severity, cause, reason, summary, advice, startedAt, endedAt, resolution, changes } = incident;
  const [root, ...others] = incident.findings;
  const isOpen = endedAt === undefined;
  const page = elsewhere ? links.incident(incident.id) : '';
  const lasting = others.filter((finding) => !isOpen || finding.endedAt === undefined);
  return (
    <section class={`card diagnosis ${isOpen ? severity : 'ended'}`} id="diagnosis">
      <header>
        <h2>
          {titleOf(problem)} {cause && cause !== 'unknown' && <code class="cause">{reason ?? cause}</code>}
        </h2>
        <p>
          {isOpen ? 'Since' : 'From'} <Moment at={startedAt} />, for {formatAge((endedAt ?? now) - startedAt)}
        </p>
      </header>
      <dl>
        {endedAt !== undefined && resolution && (
          <div>
            <dt>It is over</dt>
            <dd>
              {ENDINGS[resolution]} at <Moment at={endedAt} />, <Ago at={endedAt} />.
            </dd>
          </div>
        )}
        <div>
          <dt>{isOpen ? 'What is wrong' : 'What happened'}</dt>
          <dd>
            <p>
              <Sentence text={summary} />
            </p>
            {root?.host !== undefined && !summary.includes(root.host) && <p class="faint">{describePlace(root)}</p>}
            {lasting.length > 0 && (
              <p class="faint">
                Also:{' '}
                <a href={`${page}#findings`}>{[...new Set(lasting.map((each) => titleOf(each.problem)))].join(', ')}</a>
              </p>
            )}
          </dd>
        </div>
        {wider.length > 0 && (
          <div>
            <dt>Not only this job</dt>
            <dd>
              {wider.map((each) => (
                <p key={each.id}>
                  <a href={links.incident(each.id)}>
                    {titleOf(each.problem)}: <Name text={each.subject.name} />
                  </a>
                  {each.runs.length > 1 && `, with ${plural(each.runs.length - 1, 'other job')}`}
                </p>
              ))}
            </dd>
          </div>
        )}
        {(changes.length > 0 || incident.subject.cluster !== undefined) && (
          <div>
            <dt>What changed</dt>
            <dd>
              <Changes changes={changes} before={startedAt} />
            </dd>
          </div>
        )}
        <div>
          <dt>{isOpen ? 'What to do' : 'Advice'}</dt>
          <dd>
            <p>
              <WithCode text={advice} />
            </p>
            <p class="actions">
              {elsewhere && (
                <a class="button primary" href={page}>
                  See the whole incident
                </a>
              )}
              <a class={isOpen && !elsewhere ? 'button primary' : 'button'} href={links.runbook(problem, root)}>
                Runbook
              </a>
              {isOpen && (
                <a class="button" href={`${page}#silence`}>
                  Silence
                </a>
              )}
              <a class="button" href={links.to('/incident.md', { id: incident.id })} download>
                Post-mortem draft
              </a>
            </p>
          </dd>
        </div>
      </dl>
    </section>
  );
}

/** Changes of one moment, such as a deployment and its new settings, share a line. */
export function Changes({ changes, before }: { changes: readonly Change[]; before: Timestamp }): VNode {
  if (changes.length === 0) return <p class="faint">Nothing was seen to change in the day before.</p>;
  const whenOf = ({ at }: Change): string => (before - at < 1 ? 'As it began' : `${formatAge(before - at)} before`);
  return (
    <ul class="changes">
      {[...groupBy(changes, whenOf)].map(([when, together]) => (
        <li key={when}>
          <span class="faint">{when}:</span>
          {together.toSorted(deploymentFirst).map((change, index) => (
            <span key={index} class="change">
              {describeChange(change)}
            </span>
          ))}
        </li>
      ))}
    </ul>
  );
}
