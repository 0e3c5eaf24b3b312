import type { VNode } from 'preact';
import type { Finding } from '../../../model/finding.ts';
import { label, titleOf } from '../wording.ts';
import type { Layout, Position } from './graph-layout.ts';
import type { VertexStatus } from './vertex-status.ts';

type Direction = 'right' | 'down';

const BOX = { width: 188, height: 76 };
const MARGIN = 12;
const ARROW = 6;
const FLAG_HEIGHT = 20;
/** The room that a vertex takes along the flow and across it, and how much of the former is its box. */
const PITCH = {
  right: { along: BOX.width + 52, across: BOX.height + 30, box: BOX.width },
  down: { along: BOX.height + 46, across: BOX.width + 16, box: BOX.height },
} as const;
const LAYERS_ACROSS_A_SCREEN = 5;
const VERTICES_SEEN_AT_ONCE = 8;

/** Text is never shrunk. A graph that is too long for the screen runs downwards, the way people scroll. */
export function bestDirection({ layers, breadth }: Layout): Direction {
  return layers <= Math.max(LAYERS_ACROSS_A_SCREEN, breadth) ? 'right' : 'down';
}

export function phoneDirection({ layers, breadth }: Layout): Direction {
  return layers < breadth ? 'right' : 'down';
}

interface DrawingProps {
  readonly vertices: readonly VertexStatus[];
  readonly layout: Layout;
  readonly direction: Direction;
  readonly screen: 'wide' | 'narrow' | 'any';
}

export function Drawing({ vertices, layout, direction, screen }: DrawingProps): VNode {
  const pitch = PITCH[direction];
  const xy = (along: number, across: number): [number, number] =>
    direction === 'right' ? [Math.round(along), Math.round(across)] : [Math.round(across), Math.round(along)];
  const alongOf = ({ layer }: Position): number => (layer + 0.5) * pitch.along;
  const acrossOf = ({ offset }: Position): number => MARGIN + offset * pitch.across;
  const [width, height] = xy(layout.layers * pitch.along, layout.breadth * pitch.across + 2 * MARGIN);

  function curve(from: Position, to: Position, isLast: boolean): string {
    const [start, end] = [alongOf(from) + pitch.box / 2, alongOf(to) - pitch.box / 2 - ARROW];
    const [a, b, middle] = [acrossOf(from), acrossOf(to), (start + end) / 2];
    const onwards = isLast ? '' : `L${xy(alongOf(to) + pitch.box / 2, b)}`;
    return `M${xy(start, a)}C${xy(middle, a)} ${xy(middle, b)} ${xy(end, b)}${onwards}`;
  }

  function arrowhead(to: Position): string {
    const [tip, across] = [alongOf(to) - pitch.box / 2, acrossOf(to)];
    return `M${xy(tip, across)}L${xy(tip - ARROW - 1, across - 4)} ${xy(tip - ARROW - 1, across + 4)}Z`;
  }

  const held = new Set(vertices.filter((vertex) => vertex.held > 0).map(({ id }) => id));
  const holding = new Set(vertices.filter(({ blame }) => blame).map(({ id }) => id));
  // Pressure is drawn only along the way to its cause, not into a branch that keeps up.
  const isPressed = (from: string, to: string): boolean => held.has(from) && (held.has(to) || holding.has(to));
  const anchor = (vertex: VertexStatus): string => `${screen}-vertex-${vertices.indexOf(vertex)}`;
  const culprits = vertices.filter(({ blame }) => blame);
  return (
    <div class={`graph ${screen}`}>
      {vertices.length > VERTICES_SEEN_AT_ONCE && culprits.length > 0 && (
        <p class="jump">
          Go to the culprit:{' '}
          {culprits.map((vertex) => (
            <a key={vertex.id} href={`#${anchor(vertex)}`}>
              {label(vertex.name, 40)}
            </a>
          ))}
        </p>
      )}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it */}
      <section class="canvas" tabIndex={0} aria-label="The job's graph">
        <svg width={width} height={height} role="img" aria-label={describe(culprits)}>
          {layout.edges.map(({ from, to, points }) => (
            <g key={from + to} class={isPressed(from, to) ? 'edge held' : 'edge'}>
              <path
                d={points
                  .slice(1)
                  .map((position, i) => curve(points[i] ?? position, position, i + 2 === points.length))
                  .join('')}
              />
              <path class="head" d={points.slice(-1).map(arrowhead).join('')} />
            </g>
          ))}
          {vertices.map((vertex) => {
            const position = layout.positions.get(vertex.id) ?? { layer: 0, offset: 0 };
            const [x, y] = xy(alongOf(position), acrossOf(position));
            return <Box key={vertex.id} id={anchor(vertex)} vertex={vertex} x={x} y={y} />;
          })}
        </svg>
      </section>
    </div>
  );
}

function describe(culprits: readonly VertexStatus[]): string {
  const blamed = culprits.map(({ name, blame }) => `${label(name)}: ${blame && flagOf(blame)}. `);
  return `${blamed.join('')}The table below lists every vertex.`;
}

function flagOf({ problem }: Finding): string {
  return problem === 'backpressure' ? 'Bottleneck' : titleOf(problem);
}

/** The text is HTML, which wraps and cuts names in any script by their real width. */
function Box({ id, vertex, x, y }: { id: string; vertex: VertexStatus; x: number; y: number }): VNode {
  const { name, parallelism, caption, busy, held, blame, flow } = vertex;
  const track = { x: 11, y: BOX.height - 12, height: 4, width: BOX.width - 22, rx: 2 };
  const heldWidth = Math.round(track.width * Math.min(1, held));
  const busyWidth = Math.min(track.width - heldWidth, Math.round(track.width * (busy ?? 0)));
  return (
    <g
      id={id}
      class={blame ? `vertex culprit ${blame.severity}` : 'vertex'}
      transform={`translate(${x - BOX.width / 2} ${y - BOX.height / 2})`}
    >
      <title>{label(name, 400)}</title>
      <rect class="box" {...BOX} rx="8" />
      <foreignObject {...BOX}>
        <div class="vertex-text">
          <bdi>{label(name, 100)}</bdi>
          <small>
            <span>{caption}</span>
            <span>{blame?.subtask === undefined ? `×${parallelism}` : `#${blame.subtask} of ${parallelism}`}</span>
          </small>
        </div>
      </foreignObject>
      {flow && <rect class="track" {...track} />}
      {busyWidth > 0 && <rect class="busy" {...track} width={busyWidth} />}
      {heldWidth > 0 && <rect class="held" {...track} x={track.x + busyWidth} width={heldWidth} />}
      {blame && (
        <foreignObject y={6 - FLAG_HEIGHT} width={BOX.width} height={FLAG_HEIGHT}>
          <span class="flag">{flagOf(blame)}</span>
        </foreignObject>
      )}
    </g>
  );
}
