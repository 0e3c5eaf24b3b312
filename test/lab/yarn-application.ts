// One Flink cluster on YARN, and the ways to break it.
import { FlinkJob, jobSubmitter } from './flink-job.ts';
import type { JobSpec } from './job-spec.ts';
import { fetchJson } from './net.ts';
import { GiveUp, waitUntil } from './wait.ts';
import type { Queue } from './yarn-config.ts';
import { type ContainerProcess, containerProcesses } from './yarn-containers.ts';

/** What an application needs of the cluster that it runs on. */
export interface YarnHost {
  dir: string;
  rest<T>(path: string, request?: { method: string; body: unknown }): Promise<T>;
  starveQueue(queue: Queue): Promise<() => Promise<void>>;
}

export interface ApplicationReport {
  id: string;
  name: string;
  queue: string;
  state: string;
  finalStatus: string;
  diagnostics: string;
  trackingUrl?: string;
  amRPCAddress?: string;
}

const ENDED = ['FINISHED', 'FAILED', 'KILLED'];

export class YarnApplication {
  readonly id: string;
  private readonly yarn: YarnHost;
  private readonly jobJar: string;

  constructor(yarn: YarnHost, id: string, jobJar: string) {
    this.yarn = yarn;
    this.id = id;
    this.jobJar = jobJar;
  }

  async report(): Promise<ApplicationReport> {
    return (await this.yarn.rest<{ app: ApplicationReport }>(`/ws/v1/cluster/apps/${this.id}`)).app;
  }

  /** Waits for any one of YARN's states. */
  waitForState(...states: string[]): Promise<ApplicationReport> {
    return this.wait(`to be ${states.join(' or ')}`, async () => {
      const report = await this.report();
      if (states.includes(report.state)) return report;
      if (ENDED.includes(report.state)) throw new GiveUp(`it is ${report.state}`);
      return false;
    });
  }

  /** The direct address of the current JobManager, once it answers. It changes with every attempt. */
  flinkUrl(): Promise<string> {
    return this.wait('to have a JobManager that answers', async () => {
      const { state, amRPCAddress } = await this.report();
      if (ENDED.includes(state)) throw new GiveUp(`it is ${state}`);
      const url = `http://${amRPCAddress}`;
      return state === 'RUNNING' && (await fetchJson(`${url}/overview`)) ? url : false;
    });
  }

  /** The job of an application-mode cluster, on its current JobManager. */
  async job(): Promise<FlinkJob> {
    const url = await this.flinkUrl();
    const firstJob = async () => (await fetchJson<{ jobs: { id: string }[] }>(`${url}/jobs`)).jobs[0];
    return new FlinkJob(url, (await this.wait('to have a job', firstJob)).id);
  }

  /** Submits a job to a session, and returns as soon as it is accepted. */
  async submit(spec: JobSpec): Promise<FlinkJob> {
    return jobSubmitter(await this.flinkUrl(), this.jobJar)(spec);
  }

  /** Submits a job to a session, and returns when all its tasks run. */
  async run(spec: JobSpec): Promise<FlinkJob> {
    return (await this.submit(spec)).waitUntilRunning();
  }

  /** Cancels the job of an application-mode cluster, as a redeployment does, and waits for the application's end. */
  async cancel(): Promise<ApplicationReport> {
    await (await this.job()).requestCancel();
    return this.waitForState(...ENDED);
  }

  /** Does what `yarn application -kill` does. */
  async kill(): Promise<ApplicationReport> {
    await this.yarn.rest(`/ws/v1/cluster/apps/${this.id}/state`, { method: 'PUT', body: { state: 'KILLED' } });
    return this.waitForState(...ENDED);
  }

  processes(): Promise<ContainerProcess[]> {
    return containerProcesses(this.yarn.dir, this.id);
  }

  /** With attempts left YARN starts another JobManager; otherwise the application becomes FAILED. */
  killJobManager(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    return this.signal('jobmanager', signal);
  }

  /** Kills the oldest TaskManager. Flink gets a new one from YARN within seconds. */
  killTaskManager(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    return this.signal('taskmanager', signal);
  }

  /**
   * Kills a TaskManager and denies it a successor, by starving the application's whole queue.
   * YARN and Flink go on saying RUNNING. Returns a function that gives the capacity back.
   */
  async loseTaskManager(): Promise<() => Promise<void>> {
    const { queue } = await this.report();
    const giveBack = await this.yarn.starveQueue(queue.replace(/^root\./, '') as Queue);
    await this.killTaskManager();
    return giveBack;
  }

  private async signal(role: ContainerProcess['role'], signal: NodeJS.Signals): Promise<void> {
    const target = (await this.processes()).find((candidate) => candidate.role === role);
    if (!target) throw new Error(`${this.id} has no ${role} process`);
    process.kill(target.pid, signal);
  }

  private wait<T>(what: string, probe: () => Promise<T>) {
    const explain = async () => `Logs: ${this.yarn.dir}/logs/${this.id}\n${(await this.report()).diagnostics}`;
    return waitUntil(`${this.id} ${what}`, probe, { timeoutMs: 180_000, intervalMs: 500, explain });
  }
}
