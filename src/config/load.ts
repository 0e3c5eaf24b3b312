import { dirname, resolve } from 'node:path';
import type { ConfigurableProblem } from '../model/policy.ts';
import { UserError } from '../model/user-error.ts';
import { type Config, configSchema, sourcesOf } from './schema.ts';
import { describeIssue, readYamlFile } from './yaml-file.ts';

/** What the command line says about the config. */
export interface ConfigFlags {
  readonly file?: string;
  /** Each is `[NAME=]URL[,URL]`. */
  readonly flinkUrls?: readonly string[];
  readonly yarnUrls?: readonly string[];
  readonly yarnConfDir?: string;
  readonly kubernetes?: boolean;
}

/** The config file, with the sources that flags name added to its own. */
export function readConfig(flags: ConfigFlags, problems: readonly ConfigurableProblem[]): Config {
  const base =
    flags.file === undefined
      ? validateConfig({}, problems)
      : readYamlFile(flags.file, configSchema(dirname(resolve(flags.file)), problems));
  const added = [
    ...(flags.flinkUrls ?? []).map((value) => fromFlag('--flink.url', { flink: namedUrls(value) })),
    ...(flags.yarnUrls ?? []).map((value) => fromFlag('--yarn.url', { yarn: namedUrls(value) })),
    ...(flags.yarnConfDir ? [fromFlag('--yarn.conf-dir', { yarn: { conf_dir: flags.yarnConfDir } })] : []),
    ...(flags.kubernetes && base.kubernetes.length === 0 ? [fromFlag('--kubernetes', { kubernetes: {} })] : []),
  ];
  const all = [base, ...added];
  const config = {
    ...base,
    flink: all.flatMap(({ flink }) => flink),
    yarn: all.flatMap(({ yarn }) => yarn),
    kubernetes: all.flatMap(({ kubernetes }) => kubernetes),
  };
  const names = new Set<string>();
  for (const { name } of sourcesOf(config)) {
    if (names.has(name)) throw new UserError(`Two sources are named "${name}". Give each a name of its own.`);
    names.add(name);
  }
  return config;
}

/** Validates a config that is already data. */
export function validateConfig(data: unknown, problems: readonly ConfigurableProblem[]): Config {
  const result = configSchema(process.cwd(), problems).safeParse(data);
  if (!result.success) throw new UserError(result.error.issues.map(describeIssue).join('\n'));
  return result.data;
}

function namedUrls(value: string): { name?: string; urls: string } {
  const [, name, urls = value] = /^([^=/?#]+)=(.*)$/s.exec(value) ?? [];
  return { name, urls };
}

function fromFlag(flag: string, data: unknown): Config {
  const result = configSchema(process.cwd(), []).safeParse(data);
  if (!result.success) throw new UserError(`${flag}: ${result.error.issues[0]?.message}`);
  return result.data;
}
