import { expect, test } from 'vitest';
import { type GraphNode, layOut } from '../../../src/web/pages/job/graph-layout.ts';
import { drawablePart } from '../../../src/web/pages/job/graph-limit.ts';
import { hundredVertices } from './awkward-fleet.ts';

function graphOf(size: number, inputsOf: (index: number) => number[]): GraphNode[] {
  return Array.from({ length: size }, (_, n) => ({ id: `v${n}`, inputs: inputsOf(n).map((input) => `v${input}`) }));
}

test('a hundred vertices, or unconnected pipelines, are drawn whole', () => {
  const hundred = hundredVertices().map(({ name, inputs }) => ({ id: name, inputs }));
  for (const nodes of [hundred, graphOf(40, (n) => (n % 2 ? [n - 1] : []))])
    expect(drawablePart(nodes, [])).toEqual(nodes);
});

test('a source that feeds a late join does not count as a long edge', () => {
  const joins = graphOf(150, (n) => (n % 2 ? [n - 1, n - 2] : []));
  expect(drawablePart(joins, [])).toEqual(joins);
});

test('of a long pipeline, the vertices on both sides of the focus are drawn, or else its start', () => {
  const nodes = graphOf(5000, (n) => [n - 1]);
  expect(drawablePart(nodes, ['v3000'])).toEqual(nodes.slice(2925, 3075));
  expect(drawablePart(nodes, [])).toEqual(nodes.slice(0, 150));
});

test.each([
  ['one source and many sinks', graphOf(3000, () => [0])],
  ['long edges', graphOf(3000, (n) => [n - 1, Math.floor(n / 3)])],
  ['an edge between any two vertices', graphOf(120, (n) => Array.from({ length: n }, (_, input) => input))],
])('a graph with %s is cut to a small layout that has the focus', (_, nodes) => {
  const { positions, edges } = layOut(drawablePart(nodes, ['v100']));
  expect(positions.has('v100')).toBe(true);
  expect(positions.size).toBeGreaterThan(10);
  expect(positions.size).toBeLessThanOrEqual(150);
  expect(edges.reduce((sum, { points }) => sum + points.length - 1, 0)).toBeLessThanOrEqual(500);
});
