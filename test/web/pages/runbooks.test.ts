import { h } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { describe, expect, test } from 'vitest';
import { parseConfig } from '../../../src/runtime/config.ts';
import { cluster, job } from '../../../src/simulator/builders.ts';
import { renderPage } from '../../../src/web/pages/document.tsx';
import { Links } from '../../../src/web/pages/links.ts';
import { Markdown } from '../../../src/web/pages/runbooks/markdown.tsx';
import { fillIn, logsCommand } from '../../../src/web/pages/runbooks/placeholders.ts';
import { runbookPage } from '../../../src/web/pages/runbooks/runbook-page.tsx';
import { splitSections } from '../../../src/web/pages/runbooks/sections.ts';
import { START, watchSimulated } from '../../support/stepped-watch.ts';
import { textOf } from './support.ts';

const render = (text: string): string =>
  renderToString(h(Markdown, { text, resolve: (anchor) => (anchor === 'known' ? '/runbooks/known' : undefined) }));

test('a section ends at the next heading that is not in a fence', () => {
  const sections = splitSections('# Runbooks\r\nIntro\r\n## one\r\n```\r\n## a comment\r\n```\r\n## `two`\r\nText');
  expect([...sections]).toEqual([
    ['one', '```\n## a comment\n```\n'],
    ['two', 'Text\n'],
  ]);
});

test.each([
  ['See `known`', '<p>See <code><a href="/runbooks/known">known</a></code></p>'],
  ['a\nb\n\nc', '<p>a b</p><p>c</p>'],
  ['**Set `x`** to `<b>**y**`', '<p><strong>Set <code>x</code></strong> to <code>&lt;b>**y**</code></p>'],
  ['Run:\n```sh\na\n\n- b\n```\nDone', '<p>Run:</p><pre>a\n\n- b</pre><p>Done</p>'],
  ['Causes:\n- a\n  b\n- c\n\nEnd', '<p>Causes:</p><ul><li><p>a b</p></li><li><p>c</p></li></ul><p>End</p>'],
  ['1. a\n\n   ```\n   b\n   ```\n   - c', '<ol><li><p>a</p><pre>b</pre><ul><li><p>c</p></li></ul></li></ol>'],
  ['### Fix\n[a](#known) [b](#other) [c](javascript:x)', '<h2>Fix</h2><p><a href="/runbooks/known">a</a> b c</p>'],
  ['<div onclick="x">**a**</div>', '<p>&lt;div onclick=&quot;x&quot;><strong>a</strong>&lt;/div></p>'],
  ['[a][b] <data:text/html,x> ![c](https://example.com/c.png)\n\n[b]: JavaScript:x', '<p>a data:text/html,x c</p>'],
  ['[*a*](https://user:secret@example.com/b) \\*', '<p><a href="https://example.com/b"><em>a</em></a> *</p>'],
  ['[Grant it](kubernetes.md#permissions).', '<p>Grant it (<code>docs/kubernetes.md</code>).</p>'],
  ['3. a', '<ol start="3"><li><p>a</p></li></ol>'],
  [
    '| a |\n| - |\n| `b` |',
    '<div class="table"><table><thead><tr><th scope="col">a</th></tr></thead><tbody><tr><td class="text"><code>b</code></td></tr></tbody></table></div>',
  ],
])('%j becomes %s', (markdown, html) => {
  expect(render(markdown)).toBe(html);
});

describe('a runbook that is opened from a finding', () => {
  const NAME = "o'rders `$(id)` <b>";

  async function scene() {
    const fault = { kind: 'tasks_failed', since: START } as const;
    const spec = cluster({ name: 'orders', version: '1.12.5', jobs: [job({ name: NAME, fault })] });
    const watch = await watchSimulated([spec]);
    const verdict = watch.watch.verdict();
    const [finding] = watch.findings('tasks_failed');
    const open = (name: string, link = new Links('').runbook(name, finding)) => {
      const query = Object.fromEntries(new URL(link, 'http://127.0.0.1').searchParams);
      const html = renderPage(
        runbookPage(verdict, name, query),
        {
          version: '0',
          demo: false,
          basePath: '',
          url: () => '',
          verdict: () => verdict,
          settings: () => parseConfig({}),
        },
        verdict.at,
      );
      return { html, text: textOf(html) };
    };
    return { spec, watch, verdict, finding, open };
  }

  test('has the finding, a way back, the logs, and links that keep the job', async () => {
    const { spec, finding, open } = await scene();
    const { html, text } = open('tasks_failed');
    const subject = `flink_cluster=${spec.id}&amp;job_id=${finding?.jobId}`;
    expect(text).toContain(finding?.summary);
    expect(text).toContain(`yarn logs -applicationId ${spec.id}`);
    expect(html).toContain(`<a href="/job?${subject}">← Back to`);
    expect(html).toContain(`/runbooks/job_failed?${subject}`);
  });

  test("has real names and addresses in its commands, and the settings of the job's version", async () => {
    const { spec, watch, verdict, open } = await scene();
    const failed = open('job_failed');
    expect(failed.text).toContain("restore-path 'o'\\''rders `$(id)` <b>' --storage.path");
    expect(failed.html).not.toContain('<b>');
    expect(open('application_pending').text).toContain(`yarn application -status ${spec.id}`);
    expect(open('cluster_unreachable').text).toContain(` ${verdict.clusters[0]?.cluster.route?.url}/overview`);
    expect(open('source_unreachable').text).toContain(` ${watch.sim.yarnUrls[0]}/ws/v1/cluster/info`);
    expect(open('big_state').text).toContain('state.backend.incremental');
  });

  test('takes no text from its link', async () => {
    const { open } = await scene();
    const { html, text } = open('job_failed', '/?job_name=evil&host=evil&flink_cluster=evil');
    expect(text).toContain('restore-path JOB');
    expect(html).not.toContain('evil');
  });

  test('on Kubernetes has its namespace, and no application id', async () => {
    const { verdict } = await scene();
    for (const { cluster: known } of verdict.clusters) {
      const target = { ...known.target, kind: 'kubernetes', namespace: 'etl', application: undefined } as const;
      const situation = { subject: {}, cluster: { ...known, target } };
      expect(logsCommand(situation.cluster)).toMatch(/^kubectl logs -n etl -l 'app=orders' /);
      expect(fillIn('NAMESPACE CLUSTER APPLICATION_ID JOBS', situation)).toBe('etl orders APPLICATION_ID JOBS');
    }
    expect.assertions(2);
  });
});
