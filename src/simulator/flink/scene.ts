import type { ClusterSpec, JobSpec } from '../specs.ts';

/** A cluster at one moment. */
export interface Scene {
  readonly cluster: ClusterSpec;
  /** The version as a number that compares: 1.9 is 109, 1.20 is 120, 2.2 is 202. */
  readonly release: number;
  readonly now: number;
}

export interface JobScene extends Scene {
  readonly job: JobSpec;
}

/** These are Java's 64-bit extremes, as nearly as a double can hold them. */
export const LONG_MAX = 2 ** 63;
export const LONG_MIN = -LONG_MAX;

export function releaseOf(version: string): number {
  const [major = 1, minor = 20] = version.split('.').map((part) => Number.parseInt(part, 10));
  return major * 100 + minor;
}

/** Returns the value from that release on. Before it the field is undefined, and so is left out of the JSON. */
export function from<T>(scene: Scene, release: number, value: T): T | undefined {
  return scene.release >= release ? value : undefined;
}

export function before<T>(scene: Scene, release: number, value: T): T | undefined {
  return scene.release < release ? value : undefined;
}

export function times<T>(count: number, make: (index: number) => T): T[] {
  const items: T[] = [];
  for (let index = 0; index < count; index++) items.push(make(index));
  return items;
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
