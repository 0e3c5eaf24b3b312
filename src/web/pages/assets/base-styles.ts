/** Colours, type, and the frame around every page. */
export const BASE_STYLES = `
:root {
  --page: #f5f6f8; --card: #fff; --sunken: #f8f9fb; --line: #e3e6eb; --strong-line: #c5cbd4;
  --text: #171b23; --muted: #535c6b; --faint: #6a7383; --accent: #2f51cf;
  --critical: #c1262d; --warning: #a35a00; --healthy: #19773f; --info: #2563a8; --unknown: #6b55b5;
  --busy: #5b7be8; --held: #e2a03a; --completed: #5fb285;
  --mono: ui-monospace, 'SF Mono', Menlo, Consolas, 'DejaVu Sans Mono', monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0f1116; --card: #171a21; --sunken: #13161c; --line: #272c36; --strong-line: #444c5a;
    --text: #e7eaf0; --muted: #a5adbb; --faint: #8992a2; --accent: #93aaff;
    --critical: #ff8585; --warning: #f0b653; --healthy: #63cc92; --info: #7ab5f5; --unknown: #b7a5f5;
    --busy: #6c8af0; --held: #cf9133; --completed: #3f9a69;
  }
}
.critical { --tone: var(--critical); }
.warning { --tone: var(--warning); }
.healthy { --tone: var(--healthy); }
.info { --tone: var(--info); }
.unknown { --tone: var(--unknown); }
.ended { --tone: var(--faint); }
.toned { color: var(--tone); font-weight: 600; }
.faint { color: var(--faint); }

*, ::before, ::after { box-sizing: border-box; }
[hidden] { display: none !important; }
body {
  margin: 0; min-height: 100vh; display: flex; flex-direction: column; background: var(--page); color: var(--text);
  font: 0.875rem/1.5 Inter, system-ui, -apple-system, 'Segoe UI', Roboto, 'PingFang SC', 'Microsoft YaHei', sans-serif;
  overflow-wrap: anywhere; -webkit-text-size-adjust: 100%;
}
h1, h2, h3, p, dl, dd, ol, ul, figure, pre { margin: 0; padding: 0; }
ol, ul { list-style: none; }
h1 { font-size: 1.5rem; line-height: 1.25; font-weight: 650; letter-spacing: -0.02em; }
h2, h3 { font-size: inherit; font-weight: 600; }
b, strong { font-weight: 600; }
small { font-size: 0.78rem; color: var(--muted); }
a { color: var(--accent); text-decoration: none; }
a:hover, .prose a, .notice a, .advice a, .message p > a:not(.button) { text-decoration: underline; text-underline-offset: 2px; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
code, pre, samp { font: 0.9em/1.55 var(--mono); }
code { padding: 1px 4px; border-radius: 4px; background: color-mix(in srgb, var(--text) 7%, transparent); }
pre { padding: 10px 12px; border: 1px solid var(--line); border-radius: 6px; background: var(--sunken); white-space: pre-wrap; }
summary { cursor: pointer; color: var(--muted); }
time { white-space: nowrap; }

.skip { position: absolute; top: -50px; left: 8px; padding: 8px 12px; background: var(--card); }
.skip:focus { top: 8px; }
.top { background: var(--card); border-bottom: 1px solid var(--line); }
.top-row, main, footer { width: 100%; max-width: 1360px; margin: 0 auto; padding: 0 24px; }
.top-row { display: flex; flex-wrap: wrap; align-items: center; gap: 0 28px; }
.brand { display: flex; align-items: center; gap: 8px; min-height: 48px; color: inherit; font-weight: 650; }
.top nav { display: flex; gap: 20px; align-self: stretch; }
.top nav a { display: flex; align-items: center; min-height: 40px; border-block: 2px solid transparent; color: var(--muted); font-weight: 500; }
.top nav a[aria-current] { border-bottom-color: var(--accent); color: var(--text); }
.top a:hover { color: var(--text); text-decoration: none; }
.age { margin-left: auto; color: var(--muted); font-size: 0.8rem; font-variant-numeric: tabular-nums; }
.age.old { color: var(--warning); font-weight: 600; }
.demo {
  padding: 4px 12px; border-top: 1px solid var(--line); text-align: center; font-size: 0.8rem; color: var(--info);
  background: color-mix(in srgb, var(--info) 7%, var(--card));
}
main { flex: 1; }
footer { display: flex; flex-wrap: wrap; gap: 4px 20px; padding-block: 28px; font-size: 0.8rem; color: var(--faint); }
footer a { color: inherit; text-decoration: underline; }

.heading > :first-child { min-width: 0; }
.heading { display: flex; align-items: center; justify-content: space-between; gap: 12px 32px; padding: 22px 0 18px; }
.kind { color: var(--faint); font-size: 0.8rem; font-weight: 500; }
.title { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 12px; }
.lead { margin-top: 4px; color: var(--muted); }
.full-name { margin-top: 6px; }
.full-name pre { margin-top: 6px; max-height: 20rem; overflow: auto; }
.actions, .controls { display: flex; align-items: center; gap: 8px; }
.message { max-width: 44rem; padding: 32px 0 24px; display: grid; gap: 12px; }
.message p { color: var(--muted); }
.stack { display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px; align-content: start; }
.pair { display: flex; gap: 16px; }
.pair > .stack { align-content: stretch; }
.pair > * { flex: 1; min-width: 0; }
.with-sidebar { display: grid; grid-template-columns: minmax(0, 1fr) 320px; gap: 16px; }
.reading { max-width: 50rem; margin: 0 auto; }

.button, input, select {
  height: 34px; padding: 0 12px; border: 1px solid var(--strong-line); border-radius: 6px;
  background: var(--card); color: var(--text); font: inherit;
}
.button { display: inline-flex; align-items: center; flex: none; font-weight: 500; white-space: nowrap; cursor: pointer; }
.button:hover { border-color: var(--faint); text-decoration: none; }
.outbound::after { content: '↗' / ''; margin-left: 6px; color: var(--faint); font-size: 0.85em; }
input[type='search'] { width: 17rem; min-width: 0; }
select { max-width: 12rem; min-width: 0; padding: 0 8px; }
::placeholder { color: var(--faint); }
progress { width: 12rem; accent-color: var(--accent); }

@media (max-width: 1180px) {
  .with-sidebar { grid-template-columns: minmax(0, 1fr); }
}
@media (max-width: 900px) {
  .heading, .pair { flex-direction: column; align-items: stretch; }
  .pair > * { flex: none; }
  .heading > .button { align-self: start; }
}
@media (max-width: 720px) {
  .top-row, main, footer { padding-inline: 12px; }
  .top nav { order: 3; width: 100%; }
  h1 { font-size: 1.25rem; }
  .heading { padding: 16px 0 14px; }
  .controls { flex-wrap: wrap; }
  .controls input, .controls select { flex: 1; max-width: none; font-size: 1rem; }
  .controls input[type='search'] { flex-basis: 100%; }
  .button, input, select { height: 40px; }
}
`;
