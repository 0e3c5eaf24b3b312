// Reads the answers of panels from the file that is its argument, and prints their tables as Grafana would show them.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Field } from '@grafana/data';
import type { PanelAnswers, ShownTable } from './answers.ts';
import { framesOf, registerTransformations } from './frames.ts';

// Unlike `import`, `require` looks in NODE_PATH, and can wait until the browser's globals are there.
const require = createRequire(import.meta.url);
const { window } = new (require('jsdom').JSDOM)('', { url: 'http://localhost/' });
for (const name of ['window', 'document', 'navigator', 'localStorage']) {
  Object.defineProperty(globalThis, name, { value: window[name], configurable: true });
}
const grafana: typeof import('@grafana/data') = require('@grafana/data');
registerTransformations(grafana);

const UNITS = new Set(grafana.getValueFormats().flatMap(({ submenu }) => submenu.map(({ value }) => value)));

async function show(answers: PanelAnswers): Promise<ShownTable> {
  const frames = await framesOf(grafana, answers, grafana.createTheme());
  for (const { config } of frames.flatMap(({ fields }) => fields)) {
    if (config.unit && !UNITS.has(config.unit)) throw new Error(`${answers.panel.title}: no unit ${config.unit}`);
  }
  const [frame = { fields: [], length: 0 }] = frames;
  const name = (field: Field) => grafana.getFieldDisplayName(field, frame);
  const eachRow = (cell: (field: Field, row: number) => string | undefined) =>
    Array.from({ length: frame.length }, (_, row) =>
      Object.fromEntries(
        frame.fields.map((field) => [name(field), cell(field, row)]).filter(([, text]) => text !== undefined),
      ),
    );
  return {
    title: answers.panel.title ?? '',
    frames: frames.length,
    columns: frame.fields.map(name),
    rows: eachRow(({ display, values }, row) => display && grafana.formattedValueToString(display(values[row]))),
    links: eachRow((field, valueRowIndex) => field.getLinks?.({ valueRowIndex })[0]?.href),
  };
}

const panels: PanelAnswers[] = JSON.parse(readFileSync(process.argv[2] ?? '', 'utf8'));
console.log(JSON.stringify(await Promise.all(panels.map(show))));
