import { FAULT_CAUSES } from '../../model/fault.ts';
import { formatList, sentence, shorten } from '../../text/format.ts';
import { STANDSTILL } from '../common/consequences.ts';
import { adviceFor, describeFault } from '../common/reach.ts';
import { mention } from '../common/wording.ts';
import { defineProblem, duration, FINE } from '../problem.ts';

export const clusterUnreachable = defineProblem({
  id: 'cluster_unreachable',
  scope: 'cluster',
  severity: 'critical',
  condition: 'A cluster that should run gives no usable answer. The clock does not run while its source is failing.',
  causes: FAULT_CAUSES,
  parameters: { after: duration('2m') },
  explains: ['cluster_without_job', 'memory_pressure', 'taskmanager_silent', 'metrics_stalled', ...STANDSTILL],
  detect({ cluster: { fault, jobs, up, target }, sourceFailing, once }, { after }) {
    if (!fault) return up === undefined && target.phase !== 'ended' ? 'unknown' : FINE;
    if (sourceFailing) return 'unknown';
    const names = jobs.filter(({ end }) => !end).map(({ name }) => mention(name));
    const ran = names.length > 0 ? ` It last ran ${formatList(names)}.` : '';
    const said = target.diagnostics ? ` ${sentence(shorten(target.diagnostics, 240))}` : '';
    const summary = `${describeFault(fault)}${said}${ran}`;
    return [{ cause: fault.cause, after: once ? 0 : after, summary, advice: adviceFor(fault) }];
  },
});
