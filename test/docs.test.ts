import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { generatedFiles } from '../scripts/generated-files.ts';
import { loadConfig } from '../src/runtime/config.ts';

const read = (path: string) => readFileSync(path, 'utf8');
const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test('generated files are current; if not, run `npm run generate`', () => {
  const stale = Object.entries(generatedFiles()).filter(
    ([path, content]) => !existsSync(path) || read(path) !== content,
  );
  expect(stale.map(([path]) => path)).toEqual([]);
});

test('the example config loads', () => {
  expect(loadConfig({ file: 'docs/config.example.yml' })).toMatchObject({
    yarn: [{ name: 'prod', queues: ['root.stream'] }],
    problems: { big_state: { size: 5 * 2 ** 30 } },
    report: { timezone: 'Asia/Shanghai' },
  });
});

test('every config key is in the manual', () => {
  const keys = new Set<string>();
  JSON.parse(read('docs/config.schema.json'), (key, value) => {
    if (key === 'properties') for (const name of Object.keys(value)) keys.add(name);
    return value;
  });
  const quoted = pages.flatMap((page) => read(page).match(/```[\s\S]*?```|`[^`]+`|^### .*/gm) ?? []).join(' ');
  expect(keys.size).toBeGreaterThan(80);
  expect([...keys].filter((key) => !new RegExp(`\\b${key}\\b`).test(quoted))).toEqual([]);
});

/** As GitHub makes them from the headings. */
function anchorsIn(page: string): string[] {
  const headings =
    read(page)
      .replace(/```[\s\S]*?```/g, '')
      .match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test('every link between pages leads to a file, and to a heading if it names one', () => {
  const links = [...pages, 'test/bench/README.md'].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].map(([, target, anchor]) => ({
      page,
      file: target ? join(dirname(page), target) : page,
      anchor,
    })),
  );
  expect(links.length).toBeGreaterThan(20);
  expect(
    links.filter(({ file, anchor }) => !existsSync(file) || (anchor && !anchorsIn(file).includes(anchor))),
  ).toEqual([]);
});

test("the README's table lists every page", () => {
  const manual = read('README.md').split('## Manual')[1] ?? '';
  expect(pages.filter((page) => page !== 'README.md' && !manual.includes(`](${page})`))).toEqual([]);
});
