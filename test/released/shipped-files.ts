// The names in the files that a release ships. test/docs.test.ts makes sure that the generated ones match the code.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import type { Names } from './names.ts';

interface Schema {
  readonly $ref?: string;
  readonly definitions?: Record<string, Schema>;
  readonly properties?: Record<string, Schema>;
  readonly items?: Schema;
  readonly anyOf?: Schema[];
  readonly allOf?: Schema[];
  readonly enum?: unknown[];
}

interface RuleFile {
  readonly groups: { rules: { alert?: string; record?: string; annotations?: object }[] }[];
}

interface Dashboard {
  readonly uid: string;
  readonly templating: { list: { name: string }[] };
}

export function namesInFiles(root: string): Names {
  const read = (...path: string[]): string => readFileSync(join(root, ...path), 'utf8');
  const rules = (parse(read('deploy/prometheus/rules.yml')) as RuleFile).groups.flatMap((group) => group.rules);
  const dashboards = readdirSync(join(root, 'grafana/dashboards')).map(
    (file): Dashboard => JSON.parse(read('grafana/dashboards', file)),
  );
  return {
    config_keys: keysOf(JSON.parse(read('docs/config.schema.json'))),
    problems_and_causes: problemsAndCauses(read('docs/problems.md')),
    rules: rules.flatMap(({ alert, record, annotations = {} }) => [
      alert ?? record ?? '',
      ...Object.keys(annotations).map((annotation) => `${alert} ${annotation}`),
    ]),
    dashboards: dashboards.flatMap(({ uid, templating }) => [
      uid,
      ...templating.list.map(({ name }) => `${uid} var-${name}`),
    ]),
    helm_values: keysOf(JSON.parse(read('deploy/helm/flink-fleet-exporter/values.schema.json'))),
  };
}

/** Every key of a JSON Schema as a dotted path, and every choice of a key as `path=value`. */
function keysOf(document: Schema): string[] {
  function walk(schema: Schema, path: string): string[] {
    const referred = schema.$ref && document.definitions?.[schema.$ref.replace('#/definitions/', '')];
    const alternatives = [referred, schema.items, ...(schema.anyOf ?? []), ...(schema.allOf ?? [])];
    return [
      ...(schema.enum ?? []).map((value) => `${path}=${value}`),
      ...alternatives.flatMap((each) => (each ? walk(each, path) : [])),
      ...Object.entries(schema.properties ?? {}).flatMap(([key, child]) => {
        const childPath = path ? `${path}.${key}` : key;
        return [childPath, ...walk(child, childPath)];
      }),
    ];
  }
  return walk(document, '');
}

function problemsAndCauses(reference: string): string[] {
  const quoted = (text: string): string[] => [...text.matchAll(/`(\w+)`/g)].map(([, name = '']) => name);
  const classTable = /^## Failure classes$(.*?)^## /ms.exec(reference)?.[1] ?? '';
  const failureClasses = quoted(classTable.match(/^\| `\w+`/gm)?.join() ?? '');
  return reference
    .split(/^### /m)
    .slice(1)
    .flatMap((section) => {
      const problem = section.slice(0, section.indexOf('\n'));
      const line = /^- Causes: .*/m.exec(section)?.[0] ?? '';
      const causes = line.includes('#failure-classes') ? failureClasses : quoted(line);
      return [problem, ...causes.map((cause) => `${problem} ${cause}`)];
    });
}
