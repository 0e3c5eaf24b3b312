import type { ComponentChildren, VNode } from 'preact';
import { formatNumber } from '../../../text/format.ts';
import { parameter, type Query, useView } from '../view.ts';

interface PagedProps<Item> {
  /** This is the id of the enclosing section. The query parameter `<list>_page` holds the page number. */
  readonly list: string;
  readonly path: string;
  readonly query: Query;
  readonly items: readonly Item[];
  readonly size: number;
  readonly children: (items: readonly Item[]) => ComponentChildren;
}

/** A list shrinks as jobs recover, so a page past its end shows the last one. */
export function Paged<Item>({ list, path, query, items, size, children }: PagedProps<Item>): VNode {
  const { links } = useView();
  const key = `${list}_page`;
  const last = Math.max(1, Math.ceil(items.length / size));
  const page = Math.min(last, Math.max(1, Number.parseInt(parameter(query, key) ?? '', 10) || 1));
  const start = (page - 1) * size;
  const shown = items.slice(start, start + size);
  const step = (to: number, text: string, rel: string): VNode | false =>
    to >= 1 &&
    to <= last && (
      <a class="button" rel={rel} href={`${links.to(path, { ...query, [key]: String(to) })}#${list}`}>
        {text}
      </a>
    );
  return (
    <>
      {children(shown)}
      {last > 1 && (
        <nav class="pager" aria-label={`Pages of ${list}`}>
          <span>
            {formatNumber(start + 1)}–{formatNumber(start + shown.length)} of {formatNumber(items.length)}
          </span>
          {step(page - 1, 'Previous', 'prev')}
          {step(page + 1, 'Next', 'next')}
        </nav>
      )}
    </>
  );
}
