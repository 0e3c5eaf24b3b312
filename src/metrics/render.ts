import type { Verdict } from '../model/verdict.ts';
import { Column } from './column.ts';
import { type Group, PREFIX, type SubjectKind, typeOf } from './family.ts';
import { LabelStore, viewOf } from './label-store.ts';

const CHUNK_BYTES = 1024 ** 2;
const SUBJECTS_PER_STEP = 500;
const EMPTY = Buffer.alloc(0);

/** This is enough room for a line's punctuation and the longest number. */
const LINE_MARGIN = 40;
const COMMA = 0x2c;
const CLOSING_BRACE = 0x7d;
const SPACE = 0x20;
const NEWLINE = 0x0a;

/**
 * Writes the text format 0.0.4, one scrape at a time. It reuses its buffers, because allocating them for each scrape of
 * a large fleet would trigger a full garbage collection.
 */
export class Renderer {
  readonly #labels = new LabelStore();
  readonly #columns: Column[] = [];
  readonly #freeBuffers: ArrayBufferLike[] = [];

  /** Each step is short, and some yield an empty chunk, so that the caller can let polls and requests run in between. */
  *render(verdict: Verdict, groups: readonly Group[]): Generator<Buffer> {
    const labels = this.#labels;
    labels.clear();
    const tables = groups
      .flatMap(({ subject: kind, families }) => families.map((family) => ({ kind, family })))
      .map(({ kind, family }, index) => {
        this.#columns[index] = new Column(family, labels, this.#columns[index]);
        return { kind, column: this.#columns[index] };
      });
    for (const kind of new Set(tables.map((table) => table.kind))) {
      const columns = tables.filter((table) => table.kind === kind).map(({ column }) => column);
      yield* sampleAll(kind, verdict, columns, labels);
    }

    const writer = new Writer(labels, this.#freeBuffers);
    for (const { column } of tables) yield* writer.write(column);
    yield writer.take();
  }

  /** Takes back a chunk that the caller no longer needs, so that its memory is reused. */
  recycle(chunk: Buffer): void {
    if (chunk.buffer.byteLength === CHUNK_BYTES) this.#freeBuffers.push(chunk.buffer);
  }
}

/**
 * Samples all families subject by subject. In the output's order, family by family, each job would be fetched from
 * memory fifty times.
 */
function* sampleAll(
  kind: SubjectKind<unknown>,
  verdict: Verdict,
  columns: readonly Column[],
  labels: LabelStore,
): Generator<Buffer> {
  let sampled = 0;
  for (const subject of kind.all(verdict)) {
    const set = labels.add(kind.labels, kind.identify(subject));
    for (const column of columns) column.sample(subject, set);
    if (++sampled % SUBJECTS_PER_STEP === 0) yield EMPTY;
  }
}

class Writer {
  readonly #labels: LabelStore;
  readonly #freeBuffers: ArrayBufferLike[];
  #chunk: Buffer = EMPTY;
  #view = viewOf(EMPTY);
  #length = 0;

  constructor(labels: LabelStore, freeBuffers: ArrayBufferLike[]) {
    this.#labels = labels;
    this.#freeBuffers = freeBuffers;
  }

  /** Yields the chunks that it fills. */
  *write(column: Column): Generator<Buffer> {
    if (column.length === 0) return;
    const name = PREFIX + column.family.name;
    const header = Buffer.from(`# HELP ${name} ${column.family.help}\n# TYPE ${name} ${typeOf(column.family)}\n`);
    if (!this.#hasRoom(header.length)) yield this.#nextChunk(header.length);
    this.#length += header.copy(this.#chunk, this.#length);

    const opening = Buffer.from(`${name}{`);
    for (let row = 0; row < column.length; row++) {
      const subjectSet = column.sets[2 * row] ?? 0;
      const ownSet = column.sets[2 * row + 1] ?? 0;
      const bytes = opening.length + this.#labels.lengthOf(subjectSet) + this.#labels.lengthOf(ownSet) + LINE_MARGIN;
      if (!this.#hasRoom(bytes)) yield this.#nextChunk(bytes);
      this.#line(opening, subjectSet, ownSet, String(column.values[row]));
    }
  }

  take(): Buffer {
    return this.#chunk.subarray(0, this.#length);
  }

  #line(opening: Buffer, subjectSet: number, ownSet: number, value: string): void {
    const chunk = this.#chunk;
    const labels = this.#labels;
    chunk.set(opening, this.#length);
    let at = labels.copy(subjectSet, this.#view, this.#length + opening.length);
    if (labels.lengthOf(subjectSet) > 0 && labels.lengthOf(ownSet) > 0) chunk[at++] = COMMA;
    at = labels.copy(ownSet, this.#view, at);
    chunk[at++] = CLOSING_BRACE;
    chunk[at++] = SPACE;
    for (let index = 0; index < value.length; index++) chunk[at++] = value.charCodeAt(index);
    chunk[at++] = NEWLINE;
    this.#length = at;
  }

  #hasRoom(bytes: number): boolean {
    return this.#length + bytes <= this.#chunk.length;
  }

  /** Starts a new chunk and returns the full one. */
  #nextChunk(bytes: number): Buffer {
    const full = this.take();
    const used = bytes <= CHUNK_BYTES ? this.#freeBuffers.pop() : undefined;
    this.#chunk = used ? Buffer.from(used) : Buffer.allocUnsafeSlow(Math.max(CHUNK_BYTES, bytes));
    this.#view = viewOf(this.#chunk);
    this.#length = 0;
    return full;
  }
}
