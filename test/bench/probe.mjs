// Loaded into the built program, to measure it from inside. Plain JavaScript, so that no compiler adds to the figures.
import { readFileSync, writeFileSync } from 'node:fs';
import { Session } from 'node:inspector/promises';
import { monitorEventLoopDelay } from 'node:perf_hooks';

const RESOLUTION_MS = 10;
let delay;
let inspector;

const functions = {
  usage() {
    const { user, system } = process.cpuUsage();
    return {
      cpu: (user + system) / 1e6,
      at: performance.now() / 1000,
      // `resourceUsage().maxRSS` would start from the size of the benchmark's own process.
      peakMb: (Number(/VmHWM:\s+(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]) * 1024) / 1e6,
    };
  },
  async startProfile() {
    inspector = new Session();
    inspector.connect();
    await inspector.post('Profiler.enable');
    await inspector.post('Profiler.start');
  },
  async stopProfile(file) {
    writeFileSync(file, JSON.stringify((await inspector.post('Profiler.stop')).profile));
  },
  watchLoop() {
    delay = monitorEventLoopDelay({ resolution: RESOLUTION_MS });
    delay.enable();
  },
  loopDelay() {
    delay.disable();
    return Math.max(0, delay.percentile(99) / 1e6 - RESOLUTION_MS);
  },
};

process.on('message', async ({ id, name, args }) => process.send({ id, result: await functions[name](...args) }));
process.on('disconnect', () => process.exit());
process.send({ ready: true });
