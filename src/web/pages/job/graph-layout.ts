import { loadDagre, type Point } from './dagre.ts';

export interface GraphNode {
  readonly id: string;
  readonly inputs: readonly string[];
}

/** Positions have no direction and no pixels, so that one layout can be drawn both across and down the page. */
export interface Position {
  /** Layers are counted along the flow of records. */
  readonly layer: number;
  /** The distance of the centre from the side of the drawing, in vertex widths. */
  readonly offset: number;
}

export interface Edge {
  readonly from: string;
  readonly to: string;
  /** An edge has a point in every layer from one end to the other, so that it goes around the vertices in between. */
  readonly points: readonly Position[];
}

export interface Layout {
  readonly layers: number;
  /** The size across the flow, in vertex widths. */
  readonly breadth: number;
  readonly positions: ReadonlyMap<string, Position>;
  readonly edges: readonly Edge[];
}

/** These are the sizes that dagre works with. A vertex's width includes the gap to its neighbours. */
const VERTEX = { width: 100, height: 50 };
const SPACING = { nodesep: 0, edgesep: 14, ranksep: 50 };
const LAYER_HEIGHT = VERTEX.height + SPACING.ranksep;

/** Lists the edges that are drawn. `nodes` must list inputs before their consumers, and other edges are dropped. */
export function forwardEdges(nodes: readonly GraphNode[]): Pick<Edge, 'from' | 'to'>[] {
  const seen = new Set<string>();
  return nodes.flatMap(({ id, inputs }) => {
    const edges = [...new Set(inputs)].filter((from) => seen.has(from)).map((from) => ({ from, to: id }));
    seen.add(id);
    return edges;
  });
}

/** This blocks the event loop for seconds on a large graph, so pass it the result of `drawablePart`. */
export function layOut(nodes: readonly GraphNode[]): Layout {
  const dagre = loadDagre();
  const graph = new dagre.Graph();
  // dagre uses names as object keys, so the prefix keeps an id from colliding with a built-in property.
  const nameOf = (id: string): string => `vertex ${id}`;
  const edges = forwardEdges(nodes);
  graph.setGraph({ ...SPACING });
  for (const { id } of nodes) graph.setNode(nameOf(id), { ...VERTEX });
  for (const { from, to } of edges) graph.setEdge(nameOf(from), nameOf(to), {});
  dagre.layout(graph);

  const centreOf = (id: string): Point => graph.node(nameOf(id));
  // Only every second point is in a layer. dagre's end points are on the borders of the vertices and are replaced.
  const routes = edges.map(({ from, to }) => {
    const { points } = graph.edge(nameOf(from), nameOf(to));
    return { from, to, bends: points.filter((_, index) => index % 2 === 0).slice(1, -1) };
  });
  // dagre's own width leaves out edges that run outside all vertices.
  const sides = [
    ...nodes.flatMap(({ id }) => [centreOf(id).x - VERTEX.width / 2, centreOf(id).x + VERTEX.width / 2]),
    ...routes.flatMap(({ bends }) => bends.map(({ x }) => x)),
  ];
  const left = Math.min(...sides);
  const toPosition = ({ x, y }: Point): Position => ({
    layer: Math.floor(y / LAYER_HEIGHT),
    offset: (x - left) / VERTEX.width,
  });
  const positions = new Map(nodes.map(({ id }) => [id, toPosition(centreOf(id))]));
  return {
    layers: Math.max(...[...positions.values()].map(({ layer }) => layer)) + 1,
    breadth: (Math.max(...sides) - left) / VERTEX.width,
    positions,
    edges: routes.map(({ from, to, bends }) => ({
      from,
      to,
      points: [positions.get(from) ?? [], bends.map(toPosition), positions.get(to) ?? []].flat(),
    })),
  };
}
