/** The parts that several pages share. */
export const PART_STYLES = `
.card, .figures, .tiles a, .notice { background: var(--card); border: 1px solid var(--line); border-radius: 10px; }
.card { overflow: hidden; scroll-margin-top: 12px; }
.card > header {
  display: flex; flex-wrap: wrap; align-items: baseline; justify-content: space-between; gap: 0 16px;
  padding: 10px 16px; border-bottom: 1px solid var(--line);
}
.card > header p { color: var(--faint); font-size: 0.8rem; }
.empty { padding: 12px 16px; color: var(--muted); }
.table + .empty, ul + .empty, ol + .empty { border-top: 1px solid var(--line); }
.notice {
  padding: 12px 16px; border-color: color-mix(in srgb, var(--info) 35%, var(--card));
  background: color-mix(in srgb, var(--info) 7%, var(--card));
}

.badge { display: inline-flex; align-items: center; gap: 6px; color: var(--tone); font-size: 0.8rem; font-weight: 600; white-space: nowrap; }
.badge::before { content: ''; width: 9px; height: 9px; border-radius: 50%; background: currentColor; forced-color-adjust: none; }
.badge.critical::before { border-radius: 1px; rotate: 45deg; scale: 0.88; }
.badge.warning::before { border-radius: 0; clip-path: polygon(50% 0, 100% 100%, 0 100%); scale: 1.12 1; }
.badge.unknown::before, .badge.info::before { background: none; border: 2px solid; }
.badge.ended::before { border-radius: 2px; }
.title .badge, .point .badge { padding: 2px 10px; border-radius: 99px; background: color-mix(in srgb, var(--tone) 9%, var(--card)); }
.chip { display: inline-block; margin-left: 8px; padding: 0 10px; border: 1px solid var(--strong-line); border-radius: 99px; background: var(--card); color: var(--text); font-size: 0.8rem; }
.chip::after { content: '×'; margin-left: 6px; color: var(--faint); }

.tiles { display: grid; grid-template-columns: repeat(5, minmax(0, 1fr)); gap: 16px; margin-bottom: 16px; }
.tiles a { padding: 10px 16px; color: inherit; }
.tiles a:hover { border-color: var(--strong-line); text-decoration: none; }
.tiles a[aria-current] { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent); }
.tiles .badge { display: flex; }
.tiles b { margin-right: 7px; font-size: 1.6rem; line-height: 1.3; letter-spacing: -0.02em; }
.tiles .none b, .tiles .none .badge { color: var(--faint); }

.figures { display: flex; flex-wrap: wrap; overflow: hidden; }
.figures div { flex: 1 0 9rem; padding: 10px 16px; box-shadow: -1px 0 var(--line), 0 -1px var(--line); }
.figures dt { color: var(--muted); font-size: 0.8rem; }
.figures dd { display: inline; }
.figures .value { font-size: 1.2rem; font-weight: 600; letter-spacing: -0.01em; }
.figures .note { margin-left: 4px; color: var(--faint); font-size: 0.8rem; }

.facts dt { color: var(--faint); flex: none; }
.facts div { display: flex; gap: 6px; }
.facts.inline { display: flex; flex-wrap: wrap; gap: 2px 20px; margin-top: 8px; font-size: 0.82rem; }
.facts.rows div { justify-content: space-between; gap: 24px; padding: 2px 0; }
.card > .facts { padding: 10px 16px; }
.card > .facts div { justify-content: start; }
.card > .facts dt { width: 5.5rem; }
.gauge { display: inline-grid; grid-template-columns: 72px 2.8em; align-items: center; text-align: right; white-space: nowrap; }
.gauge svg { width: 72px; height: 6px; border-radius: 3px; background: var(--line); fill: var(--busy); }
.gauge .high { fill: var(--held); }

.table { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 0.82rem; }
th, td { padding: 7px 8px; text-align: left; vertical-align: baseline; white-space: nowrap; }
th { color: var(--faint); font-size: 0.75rem; font-weight: 500; background: var(--sunken); }
td { border-top: 1px solid var(--line); }
tr > :first-child { padding-left: 16px; }
tr > :last-child { padding-right: 16px; }
tbody tr:hover { background: var(--sunken); }
.main { width: 100%; min-width: 5.5rem; white-space: normal; }
.text { min-width: 8rem; white-space: normal; }
td.text { color: var(--muted); }
.main:has(~ .text) { width: auto; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
td a { color: inherit; }
td.main a, td:not(.minor):has(+ .text) a { font-weight: 550; color: var(--accent); }
td.main a + small { margin-left: 8px; display: inline-block; }
td .problem { margin-left: 4px; font-weight: 550; }
td .summary { color: var(--muted); }
.pager { display: flex; align-items: center; gap: 8px; padding: 8px 16px; border-top: 1px solid var(--line); }
.pager span { margin-right: auto; color: var(--muted); font-size: 0.8rem; }

.incidents > li { display: grid; grid-template-columns: 5rem minmax(0, 1fr) auto; gap: 1px 8px; align-items: baseline; padding: 10px 16px; }
.incidents > li + li, .sources li + li, .failures li + li { border-top: 1px solid var(--line); }
.incidents h3 { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 10px; }
.cause { font-size: 0.75rem; font-weight: 400; color: var(--muted); }
.place { color: var(--muted); font-weight: 400; }
.meta { display: flex; gap: 12px; color: var(--faint); font-size: 0.8rem; }
.meta time { flex: none; }
.meta a { color: var(--muted); }
.meta > a + time { min-width: 4.6rem; text-align: right; }
.story { grid-column: 2 / -1; display: grid; gap: 4px; color: var(--muted); font-size: 0.82rem; }
.brief { display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 2; overflow: hidden; }
.advice { padding-left: 18px; color: var(--text); }
.advice::before { content: '→' / 'Advice: '; float: left; margin-left: -18px; color: var(--faint); }
.consequences li { position: relative; padding-left: 18px; }
.consequences li::before {
  content: ''; position: absolute; left: 3px; top: 1px; width: 9px; height: 10px;
  border: solid var(--strong-line); border-width: 0 0 1.5px 1.5px; border-bottom-left-radius: 4px;
}
.full > li { padding-block: 14px; }
.full > li:first-child { background: color-mix(in srgb, var(--tone) 4%, var(--card)); }
.full h3 .problem { font-size: 1rem; }
.full .story { max-width: 68rem; gap: 6px; font-size: inherit; }
.full .summary { color: var(--text); }

.sources li { padding: 10px 16px; font-size: 0.82rem; }
.sources h3 { display: flex; justify-content: space-between; gap: 8px; }
.sources p { margin-bottom: 4px; color: var(--muted); }

.prose { padding: 20px 24px; font-size: 0.92rem; line-height: 1.6; }
.prose > * + * { margin-top: 12px; }
.prose > h2 { margin-top: 22px; font-size: 1rem; }
.prose ul, .prose ol { padding-left: 22px; list-style: revert; }
.prose li + li, .prose li > * + * { margin-top: 6px; }

@media (max-width: 720px) {
  .minor, .place { display: none; }
  tr > :nth-last-child(1 of :not(.minor)) { padding-right: 16px; }
  .tiles { grid-template-columns: repeat(6, minmax(0, 1fr)); gap: 8px; }
  .tiles a { grid-column: span 2; padding: 8px 12px; }
  .tiles a:nth-child(-n + 2) { grid-column: span 3; }
  .tiles a:nth-child(n + 3) small { display: none; }
  .tiles b { font-size: 1.3rem; }
  .incidents > li { grid-template-columns: auto minmax(0, 1fr); }
  .incidents h3, .story { grid-column: 1 / -1; }
  .incidents .meta { grid-area: 1 / 2; justify-content: end; }
  .meta > a + time { min-width: 0; }
  .brief { -webkit-line-clamp: 3; }
  td.main a + small { display: block; margin: 0; }
  .figures div { flex-basis: 50%; }
  .prose { padding: 16px; }
}
`;
