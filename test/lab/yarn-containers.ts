// The NodeManager starts each container in a session of its own, so containers outlive it unless they are ended too.
import { onOwnerDeath, run } from './process.ts';

// The ids come from the NodeManager's pid files. A process counts only while its command line names this cluster's
// folder, in case an id has been used again.
const LIST = `for file in "$1"/local/nmPrivate/application_*/container_*/*.pid; do
  [ -s "$file" ] && ps -ww -o pid=,comm=,args= -s "$(cat "$file")" | grep -F -- "$1/"
done; true`;
// The folders hold copies of Flink's jars, hundreds of megabytes for each application.
const CLEAN_UP = `{ ${LIST}; } | while read -r pid _; do kill -KILL "$pid"; done
rm -rf "$1/local" "$1/staging" "$1/tmp"; true`;

export interface ContainerProcess {
  pid: number;
  containerId: string;
  role: 'jobmanager' | 'taskmanager';
}

/** The JVMs of an application, oldest first. */
export async function containerProcesses(dir: string, applicationId: string): Promise<ContainerProcess[]> {
  const lines = (await run('bash', ['-c', LIST, 'list-containers', dir])).split('\n');
  return lines.flatMap((line) => {
    const [, pid, application, containerId = '', role] =
      /^\s*(\d+) java .*\/(application_\w+)\/(container_\w+)\/(jobmanager|taskmanager)\.log/.exec(line) ?? [];
    if (application !== applicationId) return [];
    return [{ pid: Number(pid), containerId, role: role as ContainerProcess['role'] }];
  });
}

/** Returns a function that ends all containers and deletes their files. If this process dies first, that is done too. */
export function guardContainers(dir: string): () => Promise<void> {
  // The pause lets the NodeManager die first, so that it starts no replacements.
  const dismiss = onOwnerDeath(`sleep 1; ${CLEAN_UP}`, [dir]);
  return async () => {
    await run('bash', ['-c', CLEAN_UP, 'remove-containers', dir]);
    dismiss();
  };
}
