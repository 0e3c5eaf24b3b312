import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shellQuote } from '../../../src/web/pages/job/shell.ts';

test.each([
  ['hdfs:///flink/chk-7', 'hdfs:///flink/chk-7'],
  ['', "''"],
  ["/a b/it's/$HOME", "'/a b/it'\\''s/$HOME'"],
  ["/a\r\nb'", "$'/a\\015\\012b\\047'"],
])('%j is written %s', (path, word) => {
  expect(shellQuote(path)).toBe(word);
});

test('a shell reads any printable path back as the one word that it was', () => {
  const unit = fc.constantFrom(...`'"\\$\`!*?~#&|;<>(){}[] =a/实😀`);
  const paths = fc.sample(fc.string({ unit }), { seed: 1, numRuns: 300 });
  const output = execFileSync('/bin/sh', ['-c', `printf '%s\\n' ${paths.map(shellQuote).join(' ')}`]);
  expect(output.toString().split('\n').slice(0, -1)).toEqual(paths);
});
