import { FAULT_CAUSES } from '../../model/fault.ts';
import { plural } from '../../text/format.ts';
import { adviceFor, describeFault } from '../common/reach.ts';
import { defineProblem, duration, FINE } from '../problem.ts';

export const sourceUnreachable = defineProblem({
  id: 'source_unreachable',
  scope: 'source',
  severity: 'critical',
  condition: 'YARN or Kubernetes gives no usable listing, or over half of its clusters (at least 5) do not answer.',
  causes: [...FAULT_CAUSES, 'most_clusters'],
  parameters: { after: duration('1m') },
  explains: ['cluster_unreachable'],
  detect({ source, once }, parameters) {
    if (!source.failing) return FINE;
    const after = once ? 0 : parameters.after;
    if (source.fault) {
      const known = source.clusters > 0 ? ` It last listed ${plural(source.clusters, 'cluster')}.` : '';
      const summary = `${describeFault(source.fault)}${known}`;
      return [{ cause: source.fault.cause, after, summary, advice: adviceFor(source.fault) }];
    }
    return [
      {
        cause: 'most_clusters',
        after,
        summary: `${source.unreachable} of ${plural(source.clusters, 'cluster')} do not answer.`,
        advice: 'Look for what they share: the web proxy or gateway, the network, DNS, or a login that expired.',
      },
    ];
  },
});
