// Runs in the browser, and lays the panels out on Grafana's grid.
import type { Dashboard, GridPos } from '@grafana/grafana-foundation-sdk/dashboard';
import { createElement as h } from 'react';
import { createRoot } from 'react-dom/client';
import type { PanelAnswers } from './answers.ts';
import { framesOf, registerTransformations } from './frames.ts';
import { draw, grafana, ui } from './preview-panels.ts';

const GAP = 8;
const ROW = 30 + GAP;
const theme = grafana.createTheme({ colors: { mode: 'dark' } });
registerTransformations(grafana);

function box({ x, y, w, h: rows }: GridPos = { x: 0, y: 0, w: 24, h: 1 }) {
  const column = (innerWidth - GAP) / 24;
  const size = { width: Math.floor(w * column - GAP), height: rows * ROW - GAP };
  return { position: 'absolute', left: x * column + GAP, top: y * ROW + GAP, ...size } as const;
}

async function panelBox(answers: PanelAnswers) {
  const frames = await framesOf(grafana, answers, theme);
  const { id, title, description, gridPos, type } = answers.panel;
  const style = box(gridPos);
  const chrome = h(ui.PanelChrome, {
    title,
    description,
    width: style.width,
    height: style.height,
    padding: type === 'table' || type === 'stat' ? 'none' : 'md',
    children: (width: number, height: number) => draw({ ...answers, frames, theme, width, height }),
  });
  return h('div', { key: id, style }, chrome);
}

async function showDashboard(dashboard: Dashboard, panels: readonly PanelAnswers[]): Promise<void> {
  const headings = (dashboard.panels ?? [])
    .filter(({ type }) => type === 'row')
    .map(({ id, title, gridPos }) => h('h5', { key: id, style: { ...box(gridPos), paddingTop: 6 } }, title));
  const boxes = await Promise.all(panels.map(panelBox));
  const page = h(grafana.ThemeContext.Provider, { value: theme }, h(ui.GlobalStyles), headings, boxes);
  createRoot(document.body.appendChild(document.createElement('main'))).render(page);
}

Object.assign(globalThis, { showDashboard });
