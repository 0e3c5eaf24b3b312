import type { ComponentChildren, VNode } from 'preact';
import { webAddress } from '../links.ts';

// The little of Markdown that the runbooks use. It becomes elements, never raw HTML.

const FENCE = /^\s*```/;
const HEADING = /^#{3,6} +/;
const ITEM = /^([-*]|\d+\.) +/;
const INLINE = /`([^`]+)`|\*\*(.+?)\*\*|\[([^\]]+)\]\(([^)\s]+)\)/g;

/** The address of the section that an anchor or a piece of code names, if there is one. */
type Resolve = (anchor: string) => string | undefined;

export function Markdown({ text, resolve }: { text: string; resolve: Resolve }): VNode {
  return <>{blocks(text.split('\n'), resolve)}</>;
}

function blocks(source: readonly string[], resolve: Resolve): VNode[] {
  const lines = [...source];
  const take = (belongs: (line: string) => boolean): string[] => {
    const end = lines.findIndex((line) => !belongs(line));
    return lines.splice(0, end < 0 ? lines.length : end);
  };
  const result: VNode[] = [];
  for (let first = lines.shift(); first !== undefined; first = lines.shift()) {
    if (first.trim() === '') continue;
    if (FENCE.test(first)) {
      result.push(<pre>{take((line) => !FENCE.test(line)).join('\n')}</pre>);
      lines.shift();
    } else if (HEADING.test(first)) {
      result.push(<h2>{inline(first.replace(HEADING, ''), resolve)}</h2>);
    } else if (ITEM.test(first)) {
      const ordered = /^\d/.test(first);
      const rest = take((line) => /^(\s|$)/.test(line) || (ITEM.test(line) && /^\d/.test(line) === ordered));
      const items = itemsOf([first, ...rest]).map((item, index) => <li key={index}>{blocks(item, resolve)}</li>);
      result.push(ordered ? <ol>{items}</ol> : <ul>{items}</ul>);
    } else {
      const rest = take((line) => line.trim() !== '' && ![FENCE, HEADING, ITEM].some((start) => start.test(line)));
      result.push(<p>{inline([first, ...rest].join(' '), resolve)}</p>);
    }
  }
  return result;
}

/** The lines of each item, without its marker and indentation. */
function itemsOf(lines: readonly string[]): string[][] {
  const items: string[][] = [];
  let indent = 0;
  for (const line of lines) {
    const marker = ITEM.exec(line)?.[0];
    if (marker) items.push([]);
    indent = marker?.length ?? indent;
    items.at(-1)?.push(line.slice(marker ? indent : Math.min(indent, line.search(/\S|$/))));
  }
  return items;
}

function inline(text: string, resolve: Resolve): ComponentChildren[] {
  const parts: ComponentChildren[] = [];
  let done = 0;
  for (const match of text.matchAll(INLINE)) {
    const [whole, code, bold, caption = '', target = ''] = match;
    const href = target.startsWith('#') ? resolve(target.slice(1)) : webAddress(target);
    parts.push(text.slice(done, match.index));
    if (code) parts.push(codeSpan(code, resolve(code)));
    else if (bold) parts.push(<strong>{inline(bold, resolve)}</strong>);
    else parts.push(href ? <a href={href}>{inline(caption, resolve)}</a> : inline(caption, resolve));
    done = match.index + whole.length;
  }
  return [...parts, text.slice(done)];
}

function codeSpan(code: string, href: string | undefined): VNode {
  return <code>{href ? <a href={href}>{code}</a> : code}</code>;
}
