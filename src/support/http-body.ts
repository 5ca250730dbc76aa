import type { IncomingMessage } from 'node:http';
import { messageOf } from './errors.js';
import { HttpError } from './http-server.js';

const UTF8 = new TextDecoder('utf-8', { fatal: true });

function readBytes(request: IncomingMessage, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const refuse = (): void => reject(new HttpError(413, `The body is over ${limit} bytes. Send smaller batches.`));
    if (Number(request.headers['content-length']) > limit) return refuse();
    const chunks: Buffer[] = [];
    let size = 0;
    // Past the limit it reads on and keeps nothing, since many clients read no answer until they have sent all.
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= limit) chunks.push(chunk);
      else if (size - chunk.length <= limit) {
        chunks.length = 0;
        refuse();
      }
    });
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('error', () => reject(new HttpError(400, 'The body was cut short.')));
  });
}

/** A request's JSON, of at most `limit` bytes. */
export async function readJsonBody(request: IncomingMessage, limit: number): Promise<unknown> {
  const { 'content-type': type = '', 'content-encoding': encoding = 'identity' } = request.headers;
  // A browser sends this type to another site only if that site agrees.
  if (!/^application\/json\s*(;|$)/i.test(type)) {
    throw new HttpError(415, 'Send JSON, with the header Content-Type: application/json.');
  }
  if (encoding !== 'identity') throw new HttpError(415, 'Send the body uncompressed, with no Content-Encoding.');
  const bytes = await readBytes(request, limit);
  try {
    return JSON.parse(UTF8.decode(bytes));
  } catch (error) {
    throw new HttpError(400, `The body is not valid JSON in UTF-8: ${messageOf(error)}.`);
  }
}

/** The fields of a form that a page posted, in at most `limit` bytes. */
export async function readFormBody(request: IncomingMessage, limit: number): Promise<URLSearchParams> {
  return new URLSearchParams((await readBytes(request, limit)).toString());
}
