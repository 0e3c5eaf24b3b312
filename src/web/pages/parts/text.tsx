import type { VNode } from 'preact';
import type { Severity } from '../../../model/finding.ts';
import type { Status } from '../../../model/status.ts';
import type { Timestamp } from '../../../model/units.ts';
import { formatTime } from '../../../text/format.ts';
import { useView } from '../view.ts';
import { formatAge, formatDateTime, label, titleOf } from '../wording.ts';

export type Tone = Status | Severity;

/** `at` uses the exporter's clock. A ticking age keeps counting while the page is open. */
export function Ago({ at, ticking }: { at: Timestamp; ticking?: boolean }): VNode {
  const age = Math.max(0, useView().now - at);
  return (
    <time dateTime={formatTime(at)} title={formatDateTime(at)} data-age={ticking ? Math.round(age) : undefined}>
      {formatAge(age)} ago
    </time>
  );
}

/** Each tone has its own word and shape, so that colour is never the only signal. */
export function Badge({ tone, text }: { tone: Tone; text?: string }): VNode {
  return <span class={`badge ${tone}`}>{text ?? titleOf(tone)}</span>;
}

export function Name({ text, href, length }: { text: string; href?: string; length?: number }): VNode {
  const name = <bdi>{label(text, length)}</bdi>;
  return href === undefined ? name : <a href={href}>{name}</a>;
}

export function Owner({ name }: { name: string }): VNode {
  return <Name text={name} href={useView().links.fleet({ owner: name })} length={40} />;
}

/** Backticks mark code. */
export function WithCode({ text }: { text: string }): VNode {
  return (
    <>{text.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? <code key={index}>{part}</code> : part))}</>
  );
}

export function Unknown(): VNode {
  return (
    <span class="faint" role="img" aria-label="unknown">
      –
    </span>
  );
}
