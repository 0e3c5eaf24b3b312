import { closest } from '../../text/closest.ts';

const fullPath = (queue: string): string => (queue === 'root' || queue.startsWith('root.') ? queue : `root.${queue}`);
const leafOf = (queue: string): string => queue.slice(queue.lastIndexOf('.') + 1);

/**
 * Makes a test for whether an application's queue is a wanted one or lies below one. Before Hadoop 3.4 the capacity
 * scheduler reports only the leaf's name, so the full path is looked up in `paths`, the scheduler's own list.
 */
export function queueFilter(
  wanted: readonly string[],
  paths: readonly string[],
): (queue: string | undefined) => boolean {
  if (wanted.length === 0) return () => true;
  const byLeaf = new Map([...wanted.map(fullPath), ...paths].map((path) => [leafOf(path), path]));
  const complete = (queue: string): string => (queue.includes('.') ? undefined : byLeaf.get(queue)) ?? fullPath(queue);
  // Under the fair scheduler, and from Hadoop 3.3, queues in different places may share a short name.
  const roots = wanted.flatMap((queue) => [fullPath(queue), ...paths.filter((path) => leafOf(path) === queue)]);
  return (queue) => {
    const path = complete(queue ?? '');
    return roots.some((root) => path === root || path.startsWith(`${root}.`));
  };
}

/**
 * Returns a warning for each wanted queue that the scheduler does not list. It may be created later, so this is not an
 * error.
 */
export function unknownQueues(wanted: readonly string[], paths: readonly string[]): string[] {
  if (paths.length === 0) return [];
  return wanted
    .filter((queue) => !paths.some((path) => path === fullPath(queue) || leafOf(path) === queue))
    .map((queue) => {
      const guess = closest(fullPath(queue), paths);
      return `YARN has no queue "${queue}", so that entry of queues matches nothing.${guess ? ` Did you mean "${guess}"?` : ''}`;
    });
}
