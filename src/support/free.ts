// The collector frees large buffers only after tens of megabytes of them, and all that fresh memory is slow to get.
import { MessageChannel, type MessagePort } from 'node:worker_threads';

let closedPort: MessagePort | undefined;

/** Frees a buffer at once, and empties its views, if the caller's `spentBytes` are all of it. */
export function freeIfSpent(buffer: ArrayBufferLike, spentBytes: number): void {
  if (!(buffer instanceof ArrayBuffer) || spentBytes !== buffer.byteLength || spentBytes <= Buffer.poolSize) return;
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  // What is sent to a closed port is dropped.
  closedPort.postMessage(null, [buffer]);
}
