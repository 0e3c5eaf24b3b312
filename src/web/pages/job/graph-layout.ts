export interface GraphNode {
  readonly id: string;
  readonly inputs: readonly string[];
}

/** `layer` counts along the flow. `offset` is across it, of the middle, in widths of a vertex. */
export interface Spot {
  readonly layer: number;
  readonly offset: number;
}

export interface Layout {
  readonly layers: number;
  /** In widths of a vertex. */
  readonly breadth: number;
  readonly spots: ReadonlyMap<string, Spot>;
  /** Each has a spot in every layer from one end to the other, so that it passes no vertex behind its back. */
  readonly edges: readonly { readonly from: string; readonly to: string; readonly through: readonly Spot[] }[];
}

/** A vertex, or the lane that one vertex's long edges share in a layer. */
interface Slot {
  readonly layer: number;
  readonly width: number;
  readonly before: Slot[];
  readonly after: Slot[];
  offset: number;
}

const LANE_WIDTH = 0.2;
const SWEEPS = ['before', 'after', 'before', 'after', 'before'] as const;

/** A layered drawing after Sugiyama. `nodes` must have inputs before their consumers; other edges are dropped. */
export function layOut(nodes: readonly GraphNode[]): Layout {
  const layerOf = assignLayers(nodes);
  const layers: Slot[][] = [];
  const addSlot = (layer: number, width: number): Slot => {
    const slot = { layer, width, before: [], after: [], offset: 0 };
    layers[layer] ??= [];
    layers[layer].push(slot);
    return slot;
  };
  const join = (from: Slot | undefined, to: Slot): Slot => {
    from?.after.push(to);
    if (from) to.before.push(from);
    return to;
  };

  const spots = new Map<string, Slot>();
  const trails = new Map<string, Slot[]>();
  const edges: Layout['edges'][number][] = [];
  for (const { id, inputs } of nodes) {
    const slot = addSlot(layerOf.get(id) ?? 0, 1);
    for (const from of new Set(inputs)) {
      const trail = trails.get(from);
      if (!trail) continue;
      const start = layerOf.get(from) ?? 0;
      while (start + trail.length < slot.layer)
        trail.push(join(trail.at(-1), addSlot(start + trail.length, LANE_WIDTH)));
      const passed = trail.slice(0, slot.layer - start);
      edges.push({ from, to: id, through: [...passed, join(passed.at(-1), slot)] });
    }
    spots.set(id, slot);
    trails.set(id, [slot]);
  }

  for (const layer of layers) spread(layer, () => 0);
  for (const side of SWEEPS) {
    for (const layer of side === 'before' ? layers : layers.toReversed())
      spread(layer, (slot) => mean(slot[side].map(({ offset }) => offset)) ?? slot.offset);
  }
  const slots = layers.flat();
  const least = slots.reduce((edge, { offset, width }) => Math.min(edge, offset - width / 2), Infinity);
  for (const slot of slots) slot.offset -= least;
  const breadth = slots.reduce((edge, { offset, width }) => Math.max(edge, offset + width / 2), 0);
  return { layers: layers.length, breadth, spots, edges };
}

/** Every vertex follows its deepest input. Then a branch that only feeds a join moves up to it, to keep edges short. */
function assignLayers(nodes: readonly GraphNode[]): Map<string, number> {
  const layerOf = new Map<string, number>();
  for (const { id, inputs } of nodes)
    layerOf.set(id, Math.max(0, ...inputs.map((input) => (layerOf.get(input) ?? -1) + 1)));

  const latest = new Map<string, number>();
  for (const { id, inputs } of nodes.toReversed()) {
    const layer = (inputs.length <= 1 ? latest.get(id) : undefined) ?? layerOf.get(id) ?? 0;
    layerOf.set(id, layer);
    for (const input of inputs) latest.set(input, Math.min(layer - 1, latest.get(input) ?? Infinity));
  }
  return layerOf;
}

/** Orders a layer by where its slots want to be. Those that would overlap move as a block, centred on their wishes. */
function spread(layer: Slot[], wish: (slot: Slot) => number): void {
  const wishes = layer.map((slot) => ({ slot, at: wish(slot) })).sort((a, b) => a.at - b.at);
  const blocks: { slots: Slot[]; start: number; width: number }[] = [];
  for (const { slot, at } of wishes) {
    let block = { slots: [slot], start: at - slot.width / 2, width: slot.width };
    for (let last = blocks.at(-1); last && last.start + last.width > block.start; last = blocks.at(-1)) {
      const slots = [...last.slots, ...block.slots];
      const start = (last.start * last.slots.length + (block.start - last.width) * block.slots.length) / slots.length;
      block = { slots, start, width: last.width + block.width };
      blocks.pop();
    }
    blocks.push(block);
  }
  for (const { slots, start } of blocks) {
    let edge = start;
    for (const slot of slots) {
      slot.offset = edge + slot.width / 2;
      edge += slot.width;
    }
  }
  layer.sort((a, b) => a.offset - b.offset);
}

function mean(values: readonly number[]): number | undefined {
  return values.length === 0 ? undefined : values.reduce((a, b) => a + b) / values.length;
}
