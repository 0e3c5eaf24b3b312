import { type Bytes, DAY, HOUR, MINUTE, type Seconds, type Timestamp } from '../model/units.ts';

const SIZE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
const grouped = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });

export function formatBytes(bytes: Bytes): string {
  const power = Math.min(SIZE_UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${SIZE_UNITS[power]}`;
}

/** Uses at most two units, in Prometheus's notation: `250ms`, `4.2s`, `5m`, `1h30m`. */
export function formatDuration(duration: Seconds): string {
  if (duration <= 0) return '0s';
  if (duration < 1) return `${Math.round(duration * 1000)}ms`;
  if (duration < 10) return `${Number(duration.toFixed(1))}s`;
  const seconds = Math.round(duration);
  const pair = (big: Seconds, bigName: string, small: Seconds, smallName: string): string => {
    const rest = Math.floor((seconds % big) / small);
    return `${Math.floor(seconds / big)}${bigName}${rest ? `${rest}${smallName}` : ''}`;
  };
  if (seconds >= DAY) return pair(DAY, 'd', HOUR, 'h');
  if (seconds >= HOUR) return pair(HOUR, 'h', MINUTE, 'm');
  return seconds >= MINUTE ? pair(MINUTE, 'm', 1, 's') : `${seconds}s`;
}

export function formatNumber(value: number): string {
  return Math.abs(value) < 10 ? String(Number(value.toFixed(1))) : grouped.format(value);
}

export function formatPercent(ratio: number): string {
  return `${Math.round(ratio * 100)}%`;
}

/** Returns RFC 3339 in UTC, to the second. Upstream times can be anything, so they are clamped to the valid range. */
export function formatTime(at: Timestamp): string {
  const lastSecondOfYear9999 = 253_402_300_799;
  return `${new Date(Math.min(Math.max(at, 0), lastSecondOfYear9999) * 1000).toISOString().slice(0, 19)}Z`;
}

export function formatTimeIfKnown(at: Timestamp | undefined): string | undefined {
  return at === undefined ? undefined : formatTime(at);
}

export function plural(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Returns a list such as `a, b, c and 4 more`. */
export function formatList(items: readonly string[], maxItems = 3): string {
  if (items.length > maxItems) return `${items.slice(0, maxItems).join(', ')} and ${items.length - maxItems} more`;
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** Puts users' text on one line, and removes the control and direction characters that could corrupt a terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}\u202a-\u202e\u2066-\u2069]+/gu, ' ').trim();
}

/** Adds a full stop unless the text already ends a sentence. */
export function sentence(text: string): string {
  return /[.!?…]$/.test(text) ? text : `${text}.`;
}
