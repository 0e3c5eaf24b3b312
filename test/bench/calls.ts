import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

export type Call = <Result>(name: string, ...args: unknown[]) => Promise<Result>;

/** In a child: answers the parent's calls, and ends with the parent. */
export function answerCalls(functions: Record<string, (...args: never[]) => unknown>): void {
  process.on('message', async ({ id, name, args }: { id: number; name: string; args: never[] }) => {
    process.send?.({ id, result: await functions[name]?.(...args) });
  });
  process.on('disconnect', () => process.exit());
  process.send?.({ ready: true });
}

export interface Child {
  readonly process: ChildProcess;
  readonly call: Call;
  stop(): Promise<void>;
}

export async function startChild(
  script: string,
  args: readonly string[],
  execArgv: readonly string[] = ['--import', 'tsx'],
): Promise<Child> {
  const child = fork(fileURLToPath(new URL(script, import.meta.url)), args, {
    execArgv: [...execArgv],
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  const exited = once(child, 'exit');
  const died = exited.then(([code, signal]) => Promise.reject(new Error(`${script} ended with ${code ?? signal}`)));
  died.catch(() => {});
  await Promise.race([once(child, 'message'), died]);

  const waiting = new Map<number, (result: never) => void>();
  child.on('message', ({ id, result }: { id: number; result: never }) => waiting.get(id)?.(result));
  const call: Call = (name, ...callArgs) => {
    const id = waiting.size;
    child.send({ id, name, args: callArgs });
    return Promise.race([new Promise<never>((resolve) => waiting.set(id, resolve)), died]);
  };
  return {
    process: child,
    call,
    async stop() {
      child.kill();
      await exited;
    },
  };
}
