import type { Verdict } from '../model/verdict.ts';
import { type Family, type Group, PREFIX, type SubjectKind, typeOf } from './family.ts';

const CHUNK_BYTES = 256 * 1024;
const SUBJECTS_PER_STEP = 2000;
const NOTHING = Buffer.alloc(0);

interface Labelled {
  readonly subject: unknown;
  /** Its labels without the braces, encoded once for all of its families. */
  readonly labels: Buffer;
}

/**
 * The text format 0.0.4, in chunks. Each step is short, and some yield an empty chunk, so that the caller can let
 * polls and other requests run in between. A caller that is done with a chunk may put its memory into `spare`:
 * a hundred megabytes of fresh buffers would set off several full collections.
 */
export function* render(verdict: Verdict, groups: readonly Group[], spare: ArrayBufferLike[] = []): Generator<Buffer> {
  const out = new Chunks(spare);
  const byKind = new Map<SubjectKind<unknown>, Labelled[]>();
  for (const { subject: kind, families } of groups) {
    if (families.length === 0) continue;
    const subjects = byKind.get(kind) ?? (yield* labelAll(kind, verdict));
    byKind.set(kind, subjects);
    for (const family of families) {
      const writer = new FamilyWriter(family, out);
      for (const each of subjects) {
        writer.write(each);
        if (out.full.length > 0) yield* out.full.splice(0);
      }
    }
  }
  yield out.rest();
}

function* labelAll(kind: SubjectKind<unknown>, verdict: Verdict): Generator<Buffer, Labelled[]> {
  const subjects: Labelled[] = [];
  for (const subject of kind.all(verdict)) {
    subjects.push({ subject, labels: Buffer.from(labelText(kind.labels, kind.identify(subject))) });
    if (subjects.length % SUBJECTS_PER_STEP === 0) yield NOTHING;
  }
  return subjects;
}

/** To Prometheus an empty label and a missing one are the same, so both are left out. */
function labelText(names: readonly string[], values: readonly (string | undefined)[]): string {
  let text = '';
  for (let index = 0; index < names.length; index++) {
    const value = values[index];
    if (value) text += `${text && ','}${names[index]}="${escapeValue(value)}"`;
  }
  return text;
}

function escapeValue(value: string): string {
  return /["\\\n]/.test(value) ? value.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n') : value;
}

class FamilyWriter {
  readonly #family: Family<unknown>;
  readonly #out: Chunks;
  readonly #name: Buffer;
  /** Label sets that a family hands over again and again, such as task states. */
  readonly #encoded = new Map<readonly unknown[], Buffer>();
  #header: string | undefined;

  constructor(family: Family<unknown>, out: Chunks) {
    const name = PREFIX + family.name;
    this.#family = family;
    this.#out = out;
    this.#name = Buffer.from(`${name}{`);
    this.#header = `# HELP ${name} ${family.help}\n# TYPE ${name} ${typeOf(family)}\n`;
  }

  write({ subject, labels }: Labelled): void {
    const samples = this.#family.samples(subject);
    if (samples === undefined) return;
    if (typeof samples === 'number') this.#line(labels, NOTHING, samples);
    else for (const [values, value] of samples) this.#line(labels, this.#encode(values), value);
  }

  #encode(values: readonly (string | undefined)[]): Buffer {
    const bytes = this.#encoded.get(values) ?? Buffer.from(labelText(this.#family.labels ?? [], values));
    if (this.#encoded.size < 16) this.#encoded.set(values, bytes);
    return bytes;
  }

  #line(shared: Buffer, own: Buffer, value: number): void {
    if (!Number.isFinite(value)) return;
    if (this.#header) this.#out.text(this.#header);
    this.#header = undefined;
    this.#out.line(this.#name, shared, own, String(value));
  }
}

const COMMA = 0x2c;
const CLOSING_BRACE = 0x7d;
const SPACE = 0x20;
const NEWLINE = 0x0a;

class Chunks {
  readonly full: Buffer[] = [];
  readonly #spare: ArrayBufferLike[];
  #buffer: Buffer = Buffer.allocUnsafeSlow(CHUNK_BYTES);
  #length = 0;

  constructor(spare: ArrayBufferLike[]) {
    this.#spare = spare;
  }

  text(text: string): void {
    this.#makeRoom(Buffer.byteLength(text));
    this.#length += this.#buffer.write(text, this.#length);
  }

  /** `name` ends in the opening brace, and `value` is ASCII. */
  line(name: Buffer, shared: Buffer, own: Buffer, value: string): void {
    this.#makeRoom(name.length + shared.length + own.length + value.length + 4);
    const buffer = this.#buffer;
    let at = this.#length;
    buffer.set(name, at);
    at += name.length;
    buffer.set(shared, at);
    at += shared.length;
    if (own.length > 0) {
      if (shared.length > 0) buffer[at++] = COMMA;
      buffer.set(own, at);
      at += own.length;
    }
    buffer[at++] = CLOSING_BRACE;
    buffer[at++] = SPACE;
    for (let index = 0; index < value.length; index++) buffer[at++] = value.charCodeAt(index);
    buffer[at++] = NEWLINE;
    this.#length = at;
  }

  rest(): Buffer {
    return this.#buffer.subarray(0, this.#length);
  }

  #makeRoom(bytes: number): void {
    if (this.#length + bytes <= this.#buffer.length) return;
    this.full.push(this.rest());
    const used = bytes <= CHUNK_BYTES ? this.#spare.pop() : undefined;
    this.#buffer = used ? Buffer.from(used) : Buffer.allocUnsafeSlow(Math.max(CHUNK_BYTES, bytes));
    this.#length = 0;
  }
}
