// The collector would free a file's chunks only after tens of megabytes, and all that fresh memory is slow to get.
import { MessageChannel, type MessagePort } from 'node:worker_threads';

let closedPort: MessagePort | undefined;

/** A buffer that is sent to a closed port is freed at once, and its views become empty. */
function free(buffer: ArrayBuffer): void {
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  closedPort.postMessage(null, [buffer]);
}

/** Each chunk is valid only until the next is asked for. */
export async function* freeingSpent(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let buffer: ArrayBufferLike | undefined;
  let given = 0;
  for await (const chunk of chunks) {
    if (chunk.buffer !== buffer) {
      // Only a buffer that held nothing but these chunks is ours to free.
      if (buffer instanceof ArrayBuffer && given === buffer.byteLength && given > Buffer.poolSize) free(buffer);
      buffer = chunk.buffer;
      given = 0;
    }
    given += chunk.length;
    yield chunk;
  }
}
