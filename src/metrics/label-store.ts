const LENGTH_BYTES = 4;

/**
 * Stores the label sets of one scrape as text in one buffer. An object for each set would survive into the old
 * generation of the heap and cause a full garbage collection.
 */
export class LabelStore {
  /** The empty set is at offset 0. */
  #bytes = Buffer.alloc(64 * 1024);
  #view = viewOf(this.#bytes);
  #end = LENGTH_BYTES;

  /** Returns the set's offset. Empty labels are left out, because Prometheus treats them as missing. */
  add(names: readonly string[], values: readonly (string | undefined)[]): number {
    let text = '';
    for (let index = 0; index < names.length; index++) {
      const value = values[index];
      if (value) text += `${text && ','}${names[index]}="${escapeValue(value)}"`;
    }
    const at = this.#end;
    // A character takes up to three bytes, and `copy` reads a little past the end.
    this.#makeRoom(at + 2 * LENGTH_BYTES + 3 * text.length);
    const length = this.#bytes.write(text, at + LENGTH_BYTES);
    this.#view.setUint32(at, length);
    this.#end = at + LENGTH_BYTES + length;
    return at;
  }

  clear(): void {
    this.#end = LENGTH_BYTES;
  }

  lengthOf(set: number): number {
    return this.#view.getUint32(set);
  }

  /** Returns where the copy ends. It may overwrite three bytes beyond that. */
  copy(set: number, target: DataView, at: number): number {
    const view = this.#view;
    const length = view.getUint32(set);
    const from = set + LENGTH_BYTES;
    // Node's own ways to copy a part of a buffer each allocate an object.
    for (let offset = 0; offset < length; offset += 4)
      target.setUint32(at + offset, view.getUint32(from + offset, true), true);
    return at + length;
  }

  #makeRoom(bytes: number): void {
    if (bytes <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * bytes);
    this.#bytes.copy(larger, 0, 0, this.#end);
    this.#bytes = larger;
    this.#view = viewOf(larger);
  }
}

export const NO_LABELS = 0;

export function viewOf({ buffer, byteOffset, length }: Buffer): DataView {
  return new DataView(buffer, byteOffset, length);
}

function escapeValue(value: string): string {
  return /["\\\n]/.test(value) ? value.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n') : value;
}
