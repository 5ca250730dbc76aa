// Cuts a JSON file into the source text of each record, without holding the whole file.

import { InputError } from '../../../support/errors.js';
import type { Messages } from '../../../support/messages.js';
import { mebibytes } from '../../../support/wording.js';
import { MAX_ROW_BYTES, MAX_WHOLE_BYTES } from '../bytes/limits.js';
import { LINE_FEED, linesOf, type TextFile, tooLong } from '../tables/text-file.js';

export interface RecordText {
  readonly text: string;
  readonly line: number;
}

export async function* lineRecords(
  file: TextFile,
  skipLines: number,
  messages: Messages,
): AsyncGenerator<RecordText[]> {
  for await (const { first, lines } of linesOf(file, skipLines, messages)) {
    // Files that were joined end to end keep their byte-order marks; trim() removes those too.
    yield lines.map((text, index) => ({ text: text.trim(), line: first + index })).filter(({ text }) => text !== '');
  }
}

const [QUOTE, APOSTROPHE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] =
  Buffer.from(`"'\\,[]{}`);

/** The items of a list, or objects that follow one another over any number of lines. */
class ItemSplitter {
  private depth = 0;
  private quote = 0;
  private isEscaped = false;
  private line = 1;
  private itemLine = 0;
  private parts: Buffer[] = [];
  private size = 0;

  constructor(
    private readonly name: string,
    /** 1 inside a list, else 0. */
    private readonly itemDepth: number,
  ) {}

  read(chunk: Buffer): RecordText[] {
    const items: RecordText[] = [];
    let start = 0;
    const finish = (end: number): void => {
      if (this.itemLine === 0) return;
      const last = chunk.subarray(start, end);
      items.push({
        text: (this.size > 0 ? Buffer.concat([...this.parts, last]) : last).toString(),
        line: this.itemLine,
      });
      this.itemLine = this.size = 0;
      this.parts = [];
    };
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      if (byte === LINE_FEED) this.line++;
      if (this.quote !== 0) {
        if (byte === this.quote && !this.isEscaped) this.quote = 0;
        this.isEscaped = byte === BACKSLASH && !this.isEscaped;
      } else if (this.depth < this.itemDepth) {
        if (byte === OPEN_LIST) this.depth++;
        else if (byte > 32)
          throw new InputError(`${this.name}, line ${this.line}: there is text outside the JSON list.`);
      } else if (this.depth === this.itemDepth && (byte === COMMA || (byte === CLOSE_LIST && this.depth > 0))) {
        finish(at);
        if (byte === CLOSE_LIST) this.depth--;
      } else if (byte > 32) {
        if (this.itemLine === 0) [start, this.itemLine] = [at, this.line];
        if (byte === QUOTE || byte === APOSTROPHE) this.quote = byte;
        else if (byte === OPEN_LIST || byte === OPEN_OBJECT) this.depth++;
        else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
          this.depth = Math.max(this.depth - 1, this.itemDepth);
          if (this.depth === this.itemDepth) finish(at + 1);
        }
      }
    }
    if (this.itemLine > 0) this.hold(chunk.subarray(start));
    return items;
  }

  end(): void {
    if (this.depth === 0 && this.itemLine === 0) return;
    const line = this.itemLine || this.line;
    throw new InputError(`${this.name}, line ${line}: a quote or bracket is not closed. Is the file cut short?`);
  }

  private hold(part: Buffer): void {
    this.parts.push(Buffer.from(part));
    this.size += part.length;
    if (this.itemDepth > 0 && this.size > MAX_ROW_BYTES) throw tooLong(`${this.name}, line ${this.itemLine}`);
    if (this.size > MAX_WHOLE_BYTES) {
      throw new InputError(
        `${this.name} is one JSON object of over ${mebibytes(MAX_WHOLE_BYTES)}, the limit. Save it as JSON lines.`,
      );
    }
  }
}

export async function* itemRecords(file: TextFile, isList: boolean, messages: Messages): AsyncGenerator<RecordText[]> {
  const splitter = new ItemSplitter(file.name, Number(isList));
  for await (const chunk of file.chunks(messages)) yield splitter.read(chunk);
  splitter.end();
}
