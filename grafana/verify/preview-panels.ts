// Each kind of panel, drawn with the components of @grafana/ui. The panel plugins themselves exist only in the server.
import type { DataFrame, FieldConfigSource, GrafanaTheme2 } from '@grafana/data';
import { createElement as h, type ReactElement } from 'react';
import type { PanelAnswers } from './answers.ts';

// The packages' ES modules crash when they are bundled.
export const grafana: typeof import('@grafana/data') = require('@grafana/data');
export const ui: typeof import('@grafana/ui') = require('@grafana/ui');
const { TableNG }: typeof import('@grafana/ui/unstable') = require('@grafana/ui/unstable');

export interface Drawing extends PanelAnswers {
  readonly frames: DataFrame[];
  readonly theme: GrafanaTheme2;
  readonly width: number;
  readonly height: number;
}

function figures({ panel, frames, theme }: Drawing) {
  return grafana.getFieldDisplayValues({
    data: frames,
    fieldConfig: panel.fieldConfig as FieldConfigSource,
    reduceOptions: panel.options.reduceOptions,
    replaceVariables: (text) => text,
    theme,
  });
}

function stat(drawing: Drawing): ReactElement[] {
  const { panel, theme, width, height } = drawing;
  const { colorMode, textMode, graphMode, justifyMode } = panel.options;
  return figures(drawing).map(({ display }, key, { length: count }) =>
    h(ui.BigValue, {
      key,
      value: display,
      count,
      theme,
      width,
      height: height / count,
      colorMode,
      textMode,
      graphMode,
      justifyMode,
    }),
  );
}

function bargauge(drawing: Drawing): ReactElement[] {
  const { panel, frames, theme, width, height } = drawing;
  const { displayMode, valueMode, namePlacement, orientation, text, maxVizHeight, showUnfilled } = panel.options;
  const all = figures(drawing);
  const shared = {
    theme,
    width,
    displayMode,
    valueDisplayMode: valueMode,
    namePlacement,
    orientation,
    text,
    showUnfilled,
  };
  const alignmentFactors = grafana.getDisplayValueAlignmentFactors(all);
  return all.map(({ display, field }, key) => {
    const own = {
      value: display,
      field: { ...field, ...frames[key]?.fields[1]?.state?.range },
      display: frames[key]?.fields[1]?.display,
    };
    const bar = h(ui.BarGauge, {
      ...shared,
      ...own,
      alignmentFactors,
      height: Math.min(maxVizHeight, height / all.length - 2),
    });
    return h('div', { key, style: { marginBottom: 2 } }, bar);
  });
}

function timeseries({ panel, frames, range, width, height }: Drawing): ReactElement {
  const [from, to] = [grafana.dateTime(range.from * 1000), grafana.dateTime(range.to * 1000)];
  const timeRange = { from, to, raw: { from, to } };
  return h(ui.TimeSeries, { frames, width, height, timeRange, timeZone: 'utc', legend: panel.options.legend });
}

function table({ panel, frames, width, height }: Drawing): ReactElement {
  return h(TableNG, { data: frames[0] as DataFrame, width, height, cellHeight: panel.options.cellHeight });
}

/** No package has the timeline. This sketch shows its rows, words and colours. */
function timeline({ frames, answers, range, height }: Drawing): ReactElement[] {
  const percent = (seconds: number) => `${(100 * seconds) / (range.to - range.from)}%`;
  return frames.map(({ fields: [time, field] }, key) => {
    const blocks = field?.values.map((value, index, values) => {
      const { text, color } = field.display?.(value) ?? {};
      const left = percent(time?.values[index] / 1000 - range.from);
      const style = {
        position: 'absolute',
        left,
        width: percent(answers[0]?.step ?? 0),
        height: '90%',
        background: color,
        color: 'black',
        zIndex: values.length - index,
      } as const;
      return h('div', { key: left, style }, values[index - 1] === value ? '' : text);
    });
    const style = { display: 'flex', gap: 8, height: height / frames.length, fontSize: 12, alignItems: 'center' };
    const lane = h('div', { style: { position: 'relative', flex: 1, height: '100%', overflow: 'hidden' } }, blocks);
    return h('div', { key, style }, h('div', { style: { width: 260 } }, field?.config.displayNameFromDS), lane);
  });
}

const KINDS = { stat, bargauge, timeseries, table, 'state-timeline': timeline };

export function draw(drawing: Drawing): ReactElement | ReactElement[] {
  const { panel, frames, height } = drawing;
  if (frames.length > 0 || panel.type === 'stat') return KINDS[panel.type as keyof typeof KINDS](drawing);
  const style = { height, display: 'grid', placeItems: 'center', opacity: 0.65 };
  return h('div', { style }, panel.fieldConfig?.defaults.noValue ?? 'No data');
}
