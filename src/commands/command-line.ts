import { Command, Option } from 'commander';
import type { ReportQuery } from '../model/report.ts';
import { UserError } from '../model/user-error.ts';
import type { RestoreDemands } from '../present/restore-answer.ts';
import { VERSION } from '../runtime/version.ts';
import { formatList } from '../text/format.ts';
import type { AlertmanagerFlags } from './alertmanager-config.ts';
import type { IncidentsFlags } from './incidents.ts';
import { DEFAULT_LISTEN_ADDRESS, type Options, type OutputFormat } from './options.ts';
import type { RetireFlags } from './retire.ts';

export type Invocation = { readonly options: Options } & (
  | { readonly command: 'serve' | 'check' }
  | { readonly command: 'report'; readonly query: ReportQuery }
  | { readonly command: 'restore-path'; readonly job: string; readonly demands: RestoreDemands }
  | { readonly command: 'incidents'; readonly id?: string; readonly flags: IncidentsFlags }
  | { readonly command: 'retire'; readonly job: string; readonly flags: RetireFlags }
  | { readonly command: 'alertmanager-config'; readonly flags: AlertmanagerFlags }
);

interface Flags {
  readonly 'flink.url'?: string[];
  readonly 'yarn.url'?: string[];
  readonly 'yarn.confDir'?: string;
  readonly kubernetes?: boolean;
  readonly demo?: boolean;
  readonly 'config.file'?: string;
  readonly 'config.check'?: boolean;
  readonly 'web.listenAddress': string;
  readonly 'web.config.file'?: string;
  readonly 'web.externalUrl'?: string;
  readonly 'web.enableLifecycle'?: boolean;
  readonly 'web.enableAdminApi'?: boolean;
  readonly 'storage.path': string;
  readonly heapTuning: boolean;
  readonly output: OutputFormat;
  readonly 'log.level': string;
  readonly 'log.format': Options['logFormat'];
}

const ONLY_FOR: Partial<Record<OutputFormat, readonly string[]>> = {
  markdown: ['report', 'incidents'],
  csv: ['report'],
};

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Every command and flag. `--help` and docs/commands.md are both written from this. */
export function createProgram(onCommand: (invocation: Invocation) => void = () => {}): Command {
  const program = new Command('flink-fleet-exporter')
    .description('Finds the broken jobs in a fleet of Apache Flink clusters, and exports them to Prometheus.')
    .version(VERSION, '--version')
    .exitOverride()
    .configureHelp({ showGlobalOptions: true })
    .option(
      '--flink.url <[NAME=]URL[,URL]>',
      'watch a Flink cluster; separate the JobManagers of an HA pair with a comma; repeat the flag for more clusters',
      repeated,
    )
    .option(
      '--yarn.url <[NAME=]URL[,URL]>',
      'watch a YARN cluster; separate its ResourceManagers with commas; repeat the flag for more clusters',
      repeated,
    )
    .option('--yarn.conf-dir <DIR>', 'watch the YARN cluster that yarn-site.xml in this directory describes')
    .option('--kubernetes', "watch the Kubernetes cluster that this pod runs in, with the pod's service account")
    .option('--demo', 'watch a simulated fleet with many kinds of broken jobs')
    .option('--config.file <FILE>', 'the YAML config file')
    .option('--config.check', 'validate the config and exit')
    .option(
      '--web.listen-address <HOST:PORT>',
      'the address to listen on; :PORT means every interface',
      DEFAULT_LISTEN_ADDRESS,
    )
    .option(
      '--web.config.file <FILE>',
      'a file that sets TLS and passwords for that address, in the format of the official Prometheus exporters',
    )
    .option(
      '--web.external-url <URL>',
      'the URL that users open; the links in alerts start with it, and those on pages with its path',
    )
    .option('--web.enable-lifecycle', 'allow POST /-/reload')
    .option('--web.enable-admin-api', 'allow POST /api/v1/retire, which the command retire uses')
    .option(
      '--storage.path <DIR>',
      'the directory of the store, which holds restore points, incidents, history and the report',
      'data',
    )
    .option('--no-heap-tuning', 'use less CPU and more memory for a fleet of 500 jobs or more')
    .addOption(
      new Option(
        '--output <FORMAT>',
        'the output format of a command; only report has csv, and only report and incidents have markdown',
      )
        .choices(['table', 'json', 'markdown', 'csv'])
        .default('table'),
    )
    .addOption(
      new Option('--log.level <LEVEL>', 'the lowest level that is logged to stderr')
        .choices(['debug', 'info', 'warn', 'error'])
        .default('info'),
    )
    .addOption(
      new Option('--log.format <FORMAT>', 'the format of log lines').choices(['logfmt', 'json']).default('logfmt'),
    );

  const options = (): Options => toOptions(program.opts<Flags>());
  program
    .command('serve', { isDefault: true })
    .description('poll the fleet and serve metrics, pages and the API (the default)')
    .allowExcessArguments()
    .action((_, { args: [word] }: Command) => {
      if (word !== undefined) {
        const names = program.commands.map((command) => command.name());
        throw new UserError(`Unknown command "${word}". The commands are ${formatList(names, names.length)}.`);
      }
      onCommand({ command: 'serve', options: options() });
    });
  program
    .command('check')
    .description(
      'read the fleet once and print its findings, worst first; exits 0 fine, 1 warning, 2 critical, 3 could not check',
    )
    .action(() => {
      onCommand({ command: 'check', options: options() });
    });
  program
    .command('report')
    .description('print the report on a day or a range: availability, risks, waste, records and findings')
    .option('--date <YYYY-MM-DD>', 'the day, in the configured time zone (default: today)')
    .option('--from <DATE|TIME>', 'the first day of a range, or a time such as 2026-01-31T08:00Z')
    .option('--to <DATE|TIME>', 'the last day of a range, or the time at which it ends (default: today)')
    .option('--owner <OWNER>', "only this owner's jobs")
    .action((query: ReportQuery) => {
      onCommand({ command: 'report', options: options(), query });
    });
  program
    .command('restore-path')
    .description('print the path to restart a job from; with --config.file, look at its checkpoint storage first')
    .argument('<JOB>', 'a job name, a job id or a cluster')
    .option('--allow-older', 'if the newest point is gone, print an older savepoint, which rewinds the job')
    .addOption(
      new Option('--require <CERTAINTY>', 'fail unless the point is at least this certain').choices([
        'verified',
        'final',
      ]),
    )
    .action((job: string, demands: RestoreDemands) => {
      onCommand({ command: 'restore-path', options: options(), job, demands });
    });
  program
    .command('incidents')
    .description('list the stored incidents, or show one; with --output markdown, that is the draft of a post-mortem')
    .argument('[ID]', "an incident's id")
    .option('--job <NAME>', 'only those of this job')
    .option('--owner <OWNER>', "only this owner's")
    .option('--open', 'only those that have not ended')
    .option('--from <DATE|TIME>', 'only those that lasted until this day or time, or longer')
    .option('--to <DATE|TIME>', 'only those that had begun by this day or time')
    .option('--limit <NUMBER>', 'how many to list (default: 200)')
    .action((id: string | undefined, flags: IncidentsFlags) => {
      onCommand({ command: 'incidents', options: options(), id, flags });
    });
  program
    .command('retire')
    .description('tell the running server that a job is gone for good, which ends its findings and keeps its history')
    .argument('<JOB>', 'a job name, a job id or a cluster')
    .option('--url <URL>', "the server's address (default: what the --web flags say)")
    .option('--user <NAME>', "a user of the server's web config")
    .option('--password-file <FILE>', "the file with that user's password")
    .option('--ca-file <FILE>', "the CA of the server's certificate")
    .option('--cert-file <FILE>', 'a client certificate')
    .option('--key-file <FILE>', "that certificate's key")
    .action((job: string, flags: RetireFlags) => {
      onCommand({ command: 'retire', options: options(), job, flags });
    });
  program
    .command('alertmanager-config')
    .description("print Alertmanager's routes, receivers and inhibitions for the owners in the config")
    .option('--alertmanager.version <VERSION>', 'fail if this version of Alertmanager cannot use the result')
    .option('--templates', 'print flink-fleet.tmpl instead, which has the text of the notifications')
    .action((flags: AlertmanagerFlags) => {
      onCommand({ command: 'alertmanager-config', options: options(), flags });
    });
  return program;
}

/** Throws a `CommanderError` once it has printed help, the version or a usage error. */
export function parseCommandLine(args: readonly string[]): Invocation {
  let invocation: Invocation | undefined;
  createProgram((parsed) => {
    invocation = parsed;
  }).parse(args, { from: 'user' });
  if (!invocation) throw new UserError('No command was given.');
  const { output } = invocation.options;
  const commands = ONLY_FOR[output];
  if (commands && !commands.includes(invocation.command))
    throw new UserError(`--output ${output} is only for ${formatList(commands)}. Use table or json.`);
  return invocation;
}

function toOptions(flags: Flags): Options {
  return {
    config: {
      file: flags['config.file'],
      flinkUrls: flags['flink.url'],
      yarnUrls: flags['yarn.url'],
      yarnConfDir: flags['yarn.confDir'],
      kubernetes: flags.kubernetes,
    },
    checkConfigOnly: flags['config.check'] ?? false,
    demo: flags.demo ?? false,
    listenAddress: flags['web.listenAddress'],
    webConfigFile: flags['web.config.file'],
    externalUrl: flags['web.externalUrl'],
    enableLifecycle: flags['web.enableLifecycle'] ?? false,
    enableAdminApi: flags['web.enableAdminApi'] ?? false,
    storagePath: flags['storage.path'],
    heapTuning: flags.heapTuning,
    output: flags.output,
    logLevel: flags['log.level'],
    logFormat: flags['log.format'],
  };
}
