import { createRequire } from 'node:module';

// dagre's own declarations import files without an extension. Under `nodenext` they all resolve to `any`, so the part of
// its API that is used is declared here.

export interface Point {
  readonly x: number;
  readonly y: number;
}

interface Graph {
  setGraph(options: { nodesep: number; edgesep: number; ranksep: number }): void;
  setNode(name: string, size: { width: number; height: number }): void;
  setEdge(from: string, to: string, options: object): void;
  /** After `layout`, this returns the centre of the node. */
  node(name: string): Point;
  /** After `layout`, an edge has a point at each end, in each layer that it crosses, and between any two layers. */
  edge(from: string, to: string): { readonly points: readonly Point[] };
}

interface Dagre {
  readonly Graph: new () => Graph;
  layout(graph: Graph): void;
}

/** dagre is loaded when the first graph is drawn. It is required and not imported, because pages render synchronously. */
export function loadDagre(): Dagre {
  return createRequire(import.meta.url)('@dagrejs/dagre');
}
