import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layOut } from '../../../src/web/pages/job/graph-layout.ts';
import { hundredVertices } from './awkward-fleet.ts';

const graphs = fc
  .array(fc.array(fc.nat(), { maxLength: 3 }), { minLength: 1, maxLength: 30 })
  .map((picks) =>
    picks.map((inputs, n) => ({ id: `v${n}`, inputs: n === 0 ? [] : inputs.map((pick) => `v${pick % n}`) })),
  );

test('every edge runs forwards layer by layer, and nothing lies on top of a vertex', () => {
  const ROUNDING = 1e-9;
  fc.assert(
    fc.property(graphs, (nodes) => {
      const { positions, edges, breadth, layers } = layOut(nodes);
      const vertices = [...positions.values()];
      const drawn = [...new Set([...vertices, ...edges.flatMap(({ points }) => points)])];
      expect(edges).toHaveLength(nodes.flatMap(({ inputs }) => [...new Set(inputs)]).length);
      const crooked = edges.filter(
        ({ from, to, points }) =>
          points.at(-1) !== positions.get(to) ||
          points.some(({ layer }, step) => layer !== (positions.get(from)?.layer ?? Number.NaN) + step),
      );
      const misplaced = vertices.filter(
        (vertex) =>
          !(vertex.layer < layers && vertex.offset > 0.5 - ROUNDING && vertex.offset < breadth - 0.5 + ROUNDING) ||
          drawn.some(
            (other) =>
              other !== vertex &&
              other.layer === vertex.layer &&
              Math.abs(other.offset - vertex.offset) < (vertices.includes(other) ? 1 : 0.5) - ROUNDING,
          ),
      );
      expect({ crooked, misplaced }).toEqual({ crooked: [], misplaced: [] });
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('a branch that feeds a late join stands right before it', () => {
  const { positions } = layOut(hundredVertices().map(({ name, inputs }) => ({ id: name, inputs })));
  expect(['Source: Topic 17', 'Parse 17', 'Join 17'].map((id) => positions.get(id)?.layer)).toEqual([17, 18, 19]);
});

test('an input that is unknown, or that closes a loop, is not drawn', () => {
  const { edges, layers } = layOut([
    { id: 'a', inputs: ['b', 'nobody'] },
    { id: 'b', inputs: ['a'] },
  ]);
  expect(edges.map(({ from, to }) => from + to)).toEqual(['ab']);
  expect(layers).toBe(2);
});
