import type { JobSpec, Place, VertexSpec } from '../specs.ts';

export interface Task {
  readonly vertex: VertexSpec;
  readonly subtask: number;
}

export function vertexNamed(job: JobSpec, name: string | undefined): VertexSpec {
  const found =
    name === undefined
      ? (job.vertices.find((vertex) => vertex.inputs.length > 0) ?? job.vertices[0])
      : job.vertices.find((vertex) => vertex.name === name);
  if (!found) throw new Error(`The simulated job ${job.name} has no vertex ${name ?? 'at all'}`);
  return found;
}

export function taskAt(job: JobSpec, place: Place): Task {
  return { vertex: vertexNamed(job, place.vertex), subtask: place.subtask ?? 0 };
}

export function inputsOf(job: JobSpec, vertex: VertexSpec): VertexSpec[] {
  return vertex.inputs.map((name) => vertexNamed(job, name));
}

export function consumersOf(job: JobSpec, vertex: VertexSpec): VertexSpec[] {
  return job.vertices.filter((other) => other.inputs.includes(vertex.name));
}

export function isUpstream(job: JobSpec, upper: VertexSpec, lower: VertexSpec): boolean {
  return inputsOf(job, lower).some((input) => input === upper || isUpstream(job, upper, input));
}
