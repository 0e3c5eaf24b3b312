import { createHash } from 'node:crypto';
import { BASE_STYLES } from './base-styles.ts';
import { JOB_STYLES } from './job-styles.ts';
import { PART_STYLES } from './part-styles.ts';
import { BROWSER_SCRIPT } from './script.ts';

export interface Asset {
  readonly path: string;
  readonly type: string;
  readonly content: string;
  /** Changes with the content. */
  readonly version: string;
}

function asset(name: string, type: string, content: string): Asset {
  const version = createHash('sha256').update(content).digest('hex').slice(0, 12);
  return { path: `/assets/${name}`, type: `${type}; charset=utf-8`, content, version };
}

export const STYLESHEET = asset('pages.css', 'text/css', BASE_STYLES + PART_STYLES + JOB_STYLES);
export const SCRIPT = asset('pages.js', 'text/javascript', BROWSER_SCRIPT);
export const ICON = asset(
  'icon.svg',
  'image/svg+xml',
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><rect width="24" height="24" rx="6" fill="#3557d6"/>
<path d="M4.5 12.5h3.5l2.3-5.5 3.4 10 2.3-4.5h3.5" fill="none" stroke="#fff" stroke-width="2" stroke-linecap="round" stroke-linejoin="round"/></svg>`,
);

export const ASSETS: readonly Asset[] = [STYLESHEET, SCRIPT, ICON];
