import { forwardEdges, type GraphNode } from './graph-layout.ts';

// dagre runs on the event loop, and its time grows with the vertices and with the layers that the edges cross. It takes
// over a second for 1,000 vertices, and six seconds for 300 with long edges. These limits keep it to a few tenths of a second.
const MAX_VERTICES = 150;
const MAX_TOTAL_EDGE_LENGTH = 500;

/**
 * Returns all nodes if they can be laid out quickly. Otherwise it returns those that are nearest to the `focus` ids,
 * or to the first node if there is no focus. The nodes keep their order.
 */
export function drawablePart<Node extends GraphNode>(
  nodes: readonly Node[],
  focus: readonly string[],
): readonly Node[] {
  const nearest = nearestFirst(nodes, focus);
  for (let count = Math.min(nodes.length, MAX_VERTICES); ; count = Math.floor(count * 0.8)) {
    const kept = new Set(nearest.slice(0, count));
    const part = nodes.filter(({ id }) => kept.has(id));
    if (totalEdgeLength(part) <= MAX_TOTAL_EDGE_LENGTH) return part;
  }
}

/** Searches breadth first, along edges in both directions. It returns at least the first `MAX_VERTICES` ids. */
function nearestFirst(nodes: readonly GraphNode[], focus: readonly string[]): string[] {
  const neighbours = new Map(nodes.map(({ id }): [string, string[]] => [id, []]));
  for (const { from, to } of forwardEdges(nodes)) {
    neighbours.get(from)?.push(to);
    neighbours.get(to)?.push(from);
  }
  const found = new Set<string>();
  // A job can consist of unconnected pipelines, so the search restarts at each node that it has not reached.
  for (const starts of [focus, ...nodes.map(({ id }) => [id])]) {
    const queue = new Set(starts.filter((id) => !found.has(id)));
    for (const id of queue) {
      if (found.add(id).size >= MAX_VERTICES) return [...found];
      for (const next of neighbours.get(id) ?? []) queue.add(next);
    }
  }
  return [...found];
}

/** Sums the layers that edges cross in a simple layering. dagre minimises this sum, so the result is an upper bound. */
function totalEdgeLength(nodes: readonly GraphNode[]): number {
  const edges = forwardEdges(nodes);
  const layers = new Map<string, number>();
  const layerOf = (id: string): number => layers.get(id) ?? 0;
  for (const { from, to } of edges) layers.set(to, Math.max(layerOf(to), layerOf(from) + 1));
  // A branch that only feeds a late join moves up to that join. Otherwise its last edge would count as a long one.
  const latest = new Map<string, number>();
  for (const { id, inputs } of nodes.toReversed()) {
    if (inputs.length <= 1) layers.set(id, latest.get(id) ?? layerOf(id));
    for (const input of inputs) latest.set(input, Math.min(layerOf(id) - 1, latest.get(input) ?? Infinity));
  }
  return edges.reduce((sum, { from, to }) => sum + layerOf(to) - layerOf(from), 0);
}
