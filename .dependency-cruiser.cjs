// Each folder of src/ names the folders that it may import. docs/architecture.md draws the same flow.
const BASE = ['model', 'text'];
const MAY_IMPORT = {
  model: [],
  text: ['model'],
  parsing: BASE,
  knowledge: BASE,
  files: BASE,
  config: [...BASE, 'files'],
  http: [...BASE, 'files'],
  flink: [...BASE, 'parsing', 'knowledge'],
  sources: [...BASE, 'config', 'files', 'http', 'parsing', 'knowledge'],
  storage: [...BASE, 'config', 'files', 'http', 'parsing', 'flink'],
  poll: [...BASE, 'restore', 'config', 'http', 'flink', 'sources', 'storage', 'problems'],
  fleet: [...BASE, 'knowledge', 'restore'],
  history: BASE,
  problems: [...BASE, 'knowledge', 'history', 'restore'],
  incidents: [...BASE, 'problems', 'restore'],
  restore: BASE,
  availability: [...BASE, 'incidents'],
  report: [...BASE, 'availability'],
  store: [...BASE, 'fleet', 'history', 'availability', 'report', 'restore'],
  metrics: [...BASE, 'config'],
  present: [...BASE, 'restore', 'report', 'problems', 'incidents'],
  web: [...BASE, 'restore', 'report', 'config', 'files', 'metrics', 'present', 'problems', 'incidents'],
  routing: [...BASE, 'config', 'problems'],
  simulator: [],
  demo: ['simulator'],
  runtime: [
    ...BASE,
    'config',
    'sources',
    'storage',
    'poll',
    'fleet',
    'history',
    'problems',
    'incidents',
    'availability',
    'store',
    'metrics',
    'demo',
    'simulator',
  ],
  commands: [
    ...BASE,
    'files',
    ...['runtime', 'config', 'http', 'sources', 'poll', 'store', 'restore', 'report', 'metrics', 'present', 'web'],
    'storage',
    'routing',
  ],
};

const HOME_OF_LIBRARY = { undici: 'http', fastify: 'web', libsql: 'store', 'prom-client': 'metrics', pino: 'runtime' };

module.exports = {
  forbidden: [
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true },
    },
    {
      name: 'every-folder-has-a-rule',
      severity: 'error',
      from: { path: '^src/[^/]+/', pathNot: `^src/(${Object.keys(MAY_IMPORT).join('|')})/` },
      to: {},
    },
    { name: 'no-dev-dependencies', severity: 'error', from: {}, to: { dependencyTypes: ['npm-dev'] } },
    ...Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
      name: `imports-of-${folder}`,
      severity: 'error',
      from: { path: `^src/${folder}/` },
      to: { path: '^src/', pathNot: `^src/(${[folder, ...allowed].join('|')})/` },
    })),
    ...Object.entries(HOME_OF_LIBRARY).map(([library, folder]) => ({
      name: `${library}-only-in-${folder}`,
      severity: 'error',
      from: { pathNot: `^src/${folder}/` },
      to: { path: `node_modules/${library}/` },
    })),
    {
      name: 'no-input-or-output',
      severity: 'error',
      from: {
        path: '^src/(model|text|knowledge|fleet|history|problems|incidents|restore|routing|availability|report|metrics)/',
      },
      to: { dependencyTypes: ['core'], pathNot: '^crypto$' },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
