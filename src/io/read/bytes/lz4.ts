// An LZ4 frame, as Feather packs each buffer. The Parquet codec cannot read it: here a block may refer to earlier ones.

const [BLOCK_CHECKSUMS, CONTENT_SIZE] = [0x10, 0x08];
const STORED = 2 ** 31;

/** Throws unless the frame unpacks to exactly `size` bytes. */
export function unpackLz4(frame: Uint8Array, size: number): Uint8Array {
  const input = Buffer.from(frame.buffer, frame.byteOffset, frame.length);
  const output = new Uint8Array(size);
  const flags = input[4];
  let [at, filled] = [flags & CONTENT_SIZE ? 15 : 7, 0];
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    if (nibble === 15)
      do length += input[at];
      while (input[at++] === 255);
    return length;
  };
  const copy = (length: number): void => {
    if (!(filled + length <= size)) throw new Error('its LZ4 data is damaged');
    for (const end = filled + length; filled < end; ) output[filled++] = input[at++];
  };
  for (let header = input.readUInt32LE(at); header !== 0; header = input.readUInt32LE(at)) {
    at += 4;
    const end = at + (header % STORED);
    if (header >= STORED) copy(end - at);
    while (at < end) {
      const token = input[at++];
      copy(lengthFrom(token >> 4));
      if (at >= end) break;
      const distance = input[at++] | (input[at++] << 8);
      const stop = filled + lengthFrom(token & 15) + 4;
      if (distance === 0 || distance > filled || !(stop <= size)) throw new Error('its LZ4 data is damaged');
      for (; filled < stop; filled++) output[filled] = output[filled - distance];
    }
    if (flags & BLOCK_CHECKSUMS) at += 4;
  }
  if (filled !== size) throw new Error('its LZ4 data is cut short');
  return output;
}
