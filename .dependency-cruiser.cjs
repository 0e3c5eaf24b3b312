// Data flows one way: sources → poll → fleet → problems → metrics, web, commands. Each folder names what it may import.
const BASE = ['model', 'text'];
const MAY_IMPORT = {
  model: [],
  text: ['model'],
  parsing: BASE,
  failures: BASE,
  problems: [...BASE, 'failures'],
  config: [...BASE, 'problems'],
  http: [...BASE, 'config'],
  flink: [...BASE, 'parsing', 'failures'],
  sources: [...BASE, 'config', 'http', 'parsing', 'failures'],
  poll: [...BASE, 'config', 'http', 'flink', 'sources'],
  fleet: BASE,
  metrics: [...BASE, 'config'],
  present: [...BASE, 'problems'],
  web: [...BASE, 'config', 'metrics', 'present', 'problems'],
  demo: [],
};

const HOME_OF_LIBRARY = { undici: 'http', fastify: 'web', libsql: 'fleet', 'prom-client': 'metrics', pino: 'commands' };

module.exports = {
  forbidden: [
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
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
      from: { path: '^src/(model|text|failures|problems|metrics)/' },
      to: { dependencyTypes: ['core'] },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
