import { InputError } from '../../support/errors.js';
import { copyBytes, sharedArray } from '../../support/shared-arrays.js';
import type { Strings } from '../../support/strings.js';
import { MAX_COLUMN_BYTES } from '../read/bytes/limits.js';
import type { Cells } from '../read/tables/table.js';

const SPACE = 32;
const SHORT = 64;

function copyCell(bytes: Buffer, start: number, end: number, target: Uint8Array, at: number): void {
  if (end - start > SHORT) copyBytes(new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start), target, at);
  else for (let from = start; from < end; from++) target[at + from - start] = bytes[from];
}

/** Grows a column of strings outside the JavaScript heap. */
export class StringsBuilder {
  private bytes: Uint8Array;
  private offsets = sharedArray(Uint32Array, 1024);
  private count = 0;
  private size = 0;

  /** Room that is never written to takes no memory, so `expectedBytes` may be generous. */
  constructor(expectedBytes = 0) {
    this.bytes = sharedArray(Uint8Array, Math.ceil(Math.min(Math.max(expectedBytes, 4096), MAX_COLUMN_BYTES)));
  }

  /** Adds one string: the row's cells that hold anything, with a space between them. */
  add(columns: readonly Cells[], row: number): void {
    const first = this.size;
    for (const { bytes, starts, ends } of columns) {
      const start = starts[row];
      const end = ends[row];
      if (start === end) continue;
      this.reserve(end - start + 1);
      if (this.size > first) this.bytes[this.size++] = SPACE;
      copyCell(bytes, start, end, this.bytes, this.size);
      this.size += end - start;
    }
    this.close();
  }

  addNumber(number: number): void {
    const digits = String(number);
    this.reserve(digits.length);
    for (let at = 0; at < digits.length; at++) this.bytes[this.size++] = digits.charCodeAt(at);
    this.close();
  }

  /** Drops every string but those at these ascending places. */
  keep(rows: ArrayLike<number>): void {
    const bytes = Buffer.from(this.bytes.buffer);
    const old = this.offsets.slice(0, this.count + 1);
    this.count = this.size = 0;
    for (let index = 0; index < rows.length; index++) {
      this.size += bytes.copy(bytes, this.size, old[rows[index]], old[rows[index] + 1]);
      this.close();
    }
  }

  finish(): Strings {
    return { bytes: this.bytes.subarray(0, this.size), offsets: this.offsets.subarray(0, this.count + 1) };
  }

  private close(): void {
    if (++this.count === this.offsets.length) {
      const offsets = sharedArray(Uint32Array, this.count * 2);
      offsets.set(this.offsets);
      this.offsets = offsets;
    }
    this.offsets[this.count] = this.size;
  }

  private reserve(more: number): void {
    if (this.size + more <= this.bytes.length) return;
    if (this.size + more > MAX_COLUMN_BYTES) {
      throw new InputError('The texts come to more than 4 GiB, the limit. Draw some of the rows with data.sample.');
    }
    const bytes = sharedArray(Uint8Array, Math.min(2 * (this.size + more), MAX_COLUMN_BYTES));
    bytes.set(this.bytes.subarray(0, this.size));
    this.bytes = bytes;
  }
}
