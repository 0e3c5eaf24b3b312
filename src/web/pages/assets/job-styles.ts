/** The graph, the charts and the restore command. */
export const JOB_STYLES = `
.graph.narrow { display: none; }
.jump { display: flex; flex-wrap: wrap; gap: 0 12px; padding: 8px 16px; border-bottom: 1px solid var(--line); color: var(--muted); font-size: 0.82rem; }
.canvas {
  max-height: min(36rem, 75vh); overflow: auto; outline-offset: -2px;
  background: radial-gradient(var(--line) 1px, transparent 1px) 0 0 / 16px 16px local var(--sunken);
}
.canvas > svg { display: block; margin: 0 auto; }
.edge { --ink: var(--strong-line); fill: none; stroke: var(--ink); stroke-width: 1.5; }
.edge.held { --ink: var(--held); }
.edge .head { fill: var(--ink); stroke: none; }
.vertex { scroll-margin: 160px; }
.vertex .box { fill: var(--card); stroke: var(--strong-line); }
.culprit .box { fill: color-mix(in srgb, var(--tone) 7%, var(--card)); stroke: var(--tone); stroke-width: 2; }
.vertex .track { fill: var(--line); }
.vertex .busy { fill: var(--busy); }
.vertex .held { fill: var(--held); }
.vertex-text { display: flex; flex-direction: column; justify-content: space-between; height: 61px; padding: 9px 11px 0; }
.vertex-text bdi {
  display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 2; overflow: hidden;
  font-size: 12.5px; line-height: 16px; font-weight: 600;
}
.vertex-text small { display: flex; justify-content: space-between; font-size: 11.5px; line-height: 16px; white-space: nowrap; }
.flag {
  display: block; width: fit-content; max-width: 172px; margin-left: 8px; padding: 0 8px; border-radius: 99px; overflow: hidden;
  background: var(--tone); color: var(--card); font-size: 11px; line-height: 19px; font-weight: 600; white-space: nowrap; text-overflow: ellipsis;
}

.more { border-top: 1px solid var(--line); }
.more summary { padding: 7px 16px; font-size: 0.8rem; outline-offset: -2px; }
.more .table { border-top: 1px solid var(--line); }
.legend { float: right; display: flex; gap: 14px; }
.legend span::before { content: ''; display: inline-block; width: 9px; height: 9px; margin-right: 6px; border-radius: 2px; background: var(--ink); }
.legend .busy { --ink: var(--busy); }
.legend .held { --ink: var(--held); }
.completed { --ink: var(--completed); }
.failed { --ink: var(--critical); }
.in_progress { --ink: var(--strong-line); }

.charts { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 12px 40px; padding: 12px 16px 8px; }
.chart figcaption { font-size: 0.8rem; font-weight: 550; }
.chart figcaption span { margin-left: 4px; color: var(--faint); font-weight: 400; }
.chart svg { display: block; width: 100%; overflow: visible; }
.chart line { stroke: var(--line); }
.chart rect { fill: var(--ink); }
/* Hollow, for those who cannot tell red from green. */
.chart .failed rect, .legend .failed::before { --wash: color-mix(in srgb, var(--ink) 22%, var(--card)); }
.chart .failed rect { fill: var(--wash); stroke: var(--ink); stroke-width: 1.5; }
.legend .failed::before { background: var(--wash); border: 1.5px solid var(--ink); }
.chart text { fill: var(--faint); font-size: 11px; text-anchor: middle; }

.failures li { padding: 10px 16px; }
.failures p { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 10px; }
.failures bdi { color: var(--muted); font-size: 0.82rem; }
.failures .meta { margin-left: auto; }
.failures samp { display: block; margin-top: 2px; color: var(--muted); font-size: 0.76rem; }

.restore { display: grid; grid-template-columns: minmax(0, 1fr); gap: 8px; padding: 12px 16px; }
.restore p, .restore summary { color: var(--muted); font-size: 0.82rem; }
.restore .point { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 10px; color: var(--text); font-size: inherit; }
.restore .caution { color: var(--warning); }
.restore details > :not(summary) { margin-top: 8px; }
.command { display: flex; align-items: center; gap: 12px; padding: 8px 8px 8px 12px; border: 1px solid var(--line); border-radius: 8px; background: var(--sunken); }
.command code { flex: 1; padding: 0; background: none; white-space: pre-wrap; word-break: break-all; user-select: all; }

@media (max-width: 720px) {
  .graph.wide { display: none; }
  .graph.narrow { display: block; }
  .charts { grid-template-columns: minmax(0, 1fr); }
}
`;
