import { readFileSync } from 'node:fs';

/** Markdown by the heading of its section. */
export type Runbooks = ReadonlyMap<string, string>;

const FILE = new URL('../../../../docs/runbooks.md', import.meta.url);

export function splitSections(markdown: string): Runbooks {
  const sections = new Map<string, string>();
  let name: string | undefined;
  let fenced = false;
  for (const line of markdown.split(/\r?\n/)) {
    if (/^\s*```/.test(line)) fenced = !fenced;
    const [, level, heading = ''] = (!fenced && /^(##?) +(.*)/.exec(line)) || [];
    if (level) name = level === '##' ? heading.replaceAll('`', '').trim() : undefined;
    else if (name !== undefined) sections.set(name, `${sections.get(name) ?? ''}${line}\n`);
  }
  return sections;
}

let shipped: Runbooks | undefined;

/** Empty in an installation that was stripped of its docs. */
export function shippedRunbooks(): Runbooks {
  try {
    shipped ??= splitSections(readFileSync(FILE, 'utf8'));
    return shipped;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return new Map();
    throw error;
  }
}
