import {
  Composer,
  type CST,
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  Parser,
  visit,
} from 'yaml';
import { guessCodePage, WESTERN } from '../io/read/bytes/code-pages.js';
import { iconv } from '../io/read/bytes/iconv.js';
import { InputError, messageOf } from '../support/errors.js';
import type { Warn } from '../support/messages.js';
import type { Locate, Path } from './option-path.js';
import { isSameKey, keepSpellings } from './spellings.js';

export const MAX_BYTES = 4 * 2 ** 20;
const MAX_NESTING = 40;
const MAX_ALIASES = 1000;

/** An experiment as it was written, not yet checked. */
export interface ExperimentDocument {
  readonly value: unknown;
  readonly locate: Locate;
  readonly warnings?: readonly string[];
}

const QUOTE_IT = "Put the value in single quotes, as in '[a-z]+' or 'C:\\data'.";
const ADVICE: Readonly<Record<string, string>> = {
  BAD_DQ_ESCAPE: `Inside double quotes a backslash must be written twice. ${QUOTE_IT}`,
  UNEXPECTED_TOKEN: `Is this one value with YAML's symbols in it? ${QUOTE_IT}`,
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put a value that contains ": " in quotes.',
  TAB_AS_INDENT: 'Indent with spaces.',
  DUPLICATE_KEY: 'To try several values, list them, as in [1, 10].',
};

const NO_BREAK_SPACE = 'this line has a no-break space where YAML needs a plain one. Retype its spaces.';

/** What comes along with text that is pasted from a web page. The parser's own message would not lead to it. */
const PASTED: readonly [RegExp, string][] = [
  [/^[ \t]*(```|~~~)/m, 'this line is a Markdown code fence. Remove it.'],
  [/(^[ -]*|[\w"']:)\u00a0/m, NO_BREAK_SPACE],
];

/** A few words may not show their code page. The one that the file names for its data then settles it. */
function decodeLegacy(bytes: Buffer, warn?: Warn): string {
  const guess = guessCodePage(bytes);
  if (!guess) return iconv().decode(bytes, WESTERN);
  const named = /^[^#\n]*\bencoding["']?: *["']?(?!utf)([\w-]+)/im.exec(bytes.toString('latin1'))?.[1];
  const settled = guess.isClear ? guess.encoding : named && iconv().encodingExists(named) ? named : undefined;
  warn?.(
    settled
      ? `is not UTF-8, and was read as ${settled}. If that is wrong, save it as UTF-8.`
      : `is not UTF-8. It was read as ${WESTERN}, but may be ${guess.encoding}. Save it as UTF-8, or set data.encoding in it.`,
  );
  return iconv().decode(bytes, settled ?? WESTERN);
}

/** UTF-8 or UTF-16, with or without a byte-order mark, else a Latin code page. A warning lacks the file's name. */
export function decodeText(bytes: Uint8Array, warn?: Warn): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0))
    return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || first === 0) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return decodeLegacy(Buffer.from(bytes), warn);
  }
}

/** The offset of the option at `path`, or of the nearest thing around it that the document has. */
function offsetOf(document: Document, path: Path): number | undefined {
  let node: unknown = document.contents;
  let offset: number | undefined;
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    if (isSeq(node) && typeof step === 'number') {
      node = node.items[step];
      if (isNode(node)) offset = node.range?.[0];
    } else if (isMap(node) && typeof step === 'string') {
      const pair = node.items.find(({ key }) => isScalar(key) && String(key.value) === step);
      if (pair && isNode(pair.key)) offset = pair.key.range?.[0];
      node = pair?.value;
    } else if (step !== 0) break; // a lone value stands for a list of one
  }
  return offset;
}

/** To YAML a no-break space is a letter, so one in place of an indent or a separator can parse, as something else. */
function strayNoBreakSpace(document: Document, text: string): number | undefined {
  let offset: number | undefined;
  visit(document, {
    Scalar(_, { type, range }) {
      const index = type === 'PLAIN' && range ? text.slice(range[0], range[1]).search(/(^-?|^\w+:)\u00a0/) : -1;
      if (range && index >= 0) offset ??= range[0] + index;
    },
  });
  return offset;
}

/** Reads YAML, and so JSON too. `name` starts every message. `at` is the option, if the text is only its value. */
export function parseDocument(written: string, name: string, at: Path = []): ExperimentDocument {
  const text = written.replace(/\r\n?/g, '\n');
  const lines = new LineCounter();
  const placeAt = (offset: number): string => `${name}:${lines.linePos(offset).line}`;
  const parser = new Parser(lines.addNewLine);
  const tokens: CST.Token[] = [];
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    tokens.push(...parser.next(lexeme));
    if (parser.stack.length > MAX_NESTING) {
      throw new InputError(`${placeAt(parser.offset)}: nested more than ${MAX_NESTING} levels deep`);
    }
  }
  tokens.push(...parser.end());

  const composer = new Composer({ merge: true, logLevel: 'error', uniqueKeys: isSameKey });
  const [document, ...others] = composer.compose(tokens, true, text.length);
  const [error] = document.errors;
  for (const [pattern, message] of error ? PASTED : []) {
    const offset = text.search(pattern);
    if (offset >= 0) throw new InputError(`${placeAt(offset)}: ${message}`);
  }
  const stray = strayNoBreakSpace(document, text);
  if (stray !== undefined) throw new InputError(`${placeAt(stray)}: ${NO_BREAK_SPACE}`);
  if (error?.message === 'Implicit keys need to be on a single line') {
    throw new InputError(`${placeAt(error.pos[0])}: an option needs a colon and then a space, as in "folds: 5".`);
  }
  if (error) throw new InputError(`${placeAt(error.pos[0])}: ${error.message}. ${ADVICE[error.code] ?? ''}`.trim());
  const second = others.find(({ contents }) => !isScalar(contents) || contents.value !== null);
  if (second)
    throw new InputError(`${placeAt(second.range[0])}: a file holds one experiment, and a second starts here`);

  keepSpellings(document, at);
  const locate: Locate = (path) => {
    const offset = offsetOf(document, path);
    return offset === undefined ? name : placeAt(offset);
  };
  try {
    return { value: document.toJS({ maxAliasCount: MAX_ALIASES }), locate };
  } catch (issue) {
    const isExcessive = messageOf(issue).includes('Excessive alias count');
    throw new InputError(
      `${name}: ${isExcessive ? `its aliases make more than ${MAX_ALIASES} copies` : messageOf(issue)}`,
    );
  }
}
