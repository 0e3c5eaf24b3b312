import { h } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { expect, test } from 'vitest';
import { Markdown } from '../../../src/web/pages/runbooks/markdown.tsx';
import { splitSections } from '../../../src/web/pages/runbooks/sections.ts';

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
  ['3. a', '<ol start="3"><li><p>a</p></li></ol>'],
  [
    '| a |\n| - |\n| `b` |',
    '<div class="table"><table><thead><tr><th scope="col">a</th></tr></thead><tbody><tr><td class="text"><code>b</code></td></tr></tbody></table></div>',
  ],
])('%j becomes %s', (markdown, html) => {
  expect(render(markdown)).toBe(html);
});
