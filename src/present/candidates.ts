import { alignColumns } from './columns.ts';
import { quoted } from './restore-wording.ts';

/** Asks which of `total` jobs a word means. `rest` is what those without a row are called. */
export function listCandidates(word: string, rows: readonly string[][], total: number, rest: string): string {
  const lead = `${quoted(word)} could be any of ${total} jobs. Name one by its cluster, its id or both:`;
  const more = total > rows.length ? [`  and ${total - rows.length} ${rest}`] : [];
  return [lead, ...alignColumns(rows), ...more].join('\n');
}
