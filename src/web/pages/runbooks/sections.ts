import { readFileSync } from 'node:fs';
import { parseMarkdown } from './markdown.tsx';

/** The keys are section headings, and the values are the sections' Markdown. */
export type Runbooks = ReadonlyMap<string, string>;

const FILE = new URL('../../../../docs/runbooks.md', import.meta.url);

export function splitSections(markdown: string): Runbooks {
  const sections = new Map<string, string>();
  let name: string | undefined;
  for (const token of parseMarkdown(markdown)) {
    if (token.type === 'heading' && token.depth <= 2)
      name = token.depth === 2 ? token.text.replaceAll('`', '') : undefined;
    else if (name !== undefined) sections.set(name, (sections.get(name) ?? '') + token.raw);
  }
  return new Map([...sections].map(([heading, text]) => [heading, `${text.trim()}\n`]));
}

let shipped: Runbooks | undefined;

/** Returns no runbooks if the installation has no docs folder. */
export function shippedRunbooks(): Runbooks {
  try {
    shipped ??= splitSections(readFileSync(FILE, 'utf8'));
    return shipped;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return new Map();
    throw error;
  }
}
