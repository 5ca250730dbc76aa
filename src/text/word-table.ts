import { sharedCopy } from '../support/shared-arrays.js';
import type { Strings } from '../support/strings.js';

function hashBytes(bytes: Uint8Array, from: number, to: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = from; at < to; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193); // FNV-1a
  return hash ^ (hash >>> 15);
}

function enlarged<T extends Uint8Array | Uint32Array | Int32Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

/** Numbers words in order of first appearance. They stay bytes, as strings would be slow to make and to pass on. */
export class WordTable {
  count = 0;
  private bytes = new Uint8Array(256);
  private offsets = new Uint32Array(32);
  private hashes = new Int32Array(32);
  /** Open addressing, at most half full. A slot holds an id plus 1. */
  private slots = new Int32Array(64);

  /** The id of the word source[from .. to). */
  idOf(source: Uint8Array, from: number, to: number): number {
    const { slots, hashes } = this;
    const hash = hashBytes(source, from, to);
    let slot = hash & (slots.length - 1);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const id = slots[slot] - 1;
      if (hashes[id] === hash && this.spells(id, source, from, to)) return id;
    }
    const id = this.count++;
    const start = this.offsets[id];
    if (start + to - from > this.bytes.length) this.bytes = enlarged(this.bytes, 2 * (start + to - from));
    const { bytes } = this;
    for (let at = from; at < to; at++) bytes[start + at - from] = source[at];
    this.offsets[id + 1] = start + to - from;
    hashes[id] = hash;
    slots[slot] = id + 1;
    if (this.count + 1 === hashes.length) this.grow();
    return id;
  }

  idOfString(word: string): number {
    const bytes = Buffer.from(word);
    return this.idOf(bytes, 0, bytes.length);
  }

  finish(): Strings {
    return {
      bytes: sharedCopy(Uint8Array, this.bytes.subarray(0, this.offsets[this.count])),
      offsets: sharedCopy(Uint32Array, this.offsets.subarray(0, this.count + 1)),
    };
  }

  private spells(id: number, source: Uint8Array, from: number, to: number): boolean {
    const { bytes, offsets } = this;
    const start = offsets[id];
    if (offsets[id + 1] - start !== to - from) return false;
    for (let at = from; at < to; at++) if (bytes[start + at - from] !== source[at]) return false;
    return true;
  }

  private grow(): void {
    const room = 2 * this.hashes.length;
    this.offsets = enlarged(this.offsets, room);
    this.hashes = enlarged(this.hashes, room);
    this.slots = slotsFor(this.hashes, this.count, 2 * room);
  }
}

function slotsFor(hashes: Int32Array, count: number, size: number): Int32Array<ArrayBuffer> {
  const slots = new Int32Array(size);
  for (let id = 0; id < count; id++) {
    let slot = hashes[id] & (size - 1);
    while (slots[slot] !== 0) slot = (slot + 1) & (size - 1);
    slots[slot] = id + 1;
  }
  return slots;
}
