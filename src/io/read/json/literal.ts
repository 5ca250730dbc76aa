// JSON, and the way Python prints the same values. Parsed, never evaluated.

import { quoted } from '../../../support/wording.js';
import { MAX_NESTING } from '../bytes/limits.js';
import { TooDeep } from '../tables/values.js';

const WORDS = new Map<string, unknown>([
  ...['true', 'True'].map((word) => [word, true] as const),
  ...['false', 'False'].map((word) => [word, false] as const),
  ...['null', 'None', 'NaN', 'nan', 'Infinity', '-Infinity', 'inf', '-inf'].map((word) => [word, null] as const),
]);
const ESCAPES = new Map(Object.entries({ n: '\n', t: '\t', r: '\r', b: '\b', f: '\f', v: '\v', a: '\x07', '\n': '' }));
const ESCAPE = /\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4}|[0-7]{1,3}|.)/gs;
const CLOSERS = new Map(Object.entries({ '[': ']', '(': ')', '{': '}' }));
const WORD = /[\w.+-]+/y;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

function unescaped(whole: string, code: string): string {
  if (/^[0-7]/.test(code)) return String.fromCharCode(Number.parseInt(code, 8));
  if (code.length > 1) return String.fromCodePoint(Number.parseInt(code.slice(1), 16));
  return ESCAPES.get(code) ?? (`\\'"/`.includes(code) ? code : whole);
}

export class LiteralError extends Error {
  constructor(
    message: string,
    /** The index of the character at fault. */
    readonly at: number,
  ) {
    super(message);
  }
}

class Parser {
  private at = 0;

  constructor(private readonly text: string) {}

  all(): unknown {
    const value = this.value(0);
    if (this.peek() !== '') throw this.expected('nothing more');
    return value;
  }

  private peek(): string {
    while (this.text.charCodeAt(this.at) <= 32) this.at++;
    return this.text.charAt(this.at);
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private expected(what: string): LiteralError {
    const rest = this.text.slice(this.at, this.at + 20);
    return new LiteralError(`expected ${what}, but found ${rest ? quoted(rest) : 'the end'}`, this.at);
  }

  private value(depth: number): unknown {
    const first = this.peek();
    const closer = CLOSERS.get(first);
    if (closer) return this.collection(closer, depth + 1);
    if ((first === 'u' || first === 'b') && /['"]/.test(this.text.charAt(this.at + 1))) this.at++;
    return this.peek() === '"' || this.peek() === "'" ? this.string() : this.word();
  }

  private collection(closer: string, depth: number): unknown {
    if (depth > MAX_NESTING) throw new TooDeep();
    this.at++;
    const items: unknown[] = [];
    while (!this.take(closer)) {
      const item = this.value(depth);
      if (closer === '}' && (typeof item === 'object' || !this.take(':'))) throw this.expected('a name and a colon');
      items.push(closer === '}' ? [item, this.value(depth)] : item);
      if (!this.take(',') && this.peek() !== closer) throw this.expected(`a comma or ${closer}`);
    }
    return closer === '}' ? Object.fromEntries(items as [string, unknown][]) : items;
  }

  private string(): string {
    const { text } = this;
    const start = this.at + 1;
    for (let end = text.indexOf(text[this.at], start); end >= 0; end = text.indexOf(text[this.at], end + 1)) {
      let before = end;
      while (text[before - 1] === '\\') before--;
      if ((end - before) % 2 === 1) continue;
      this.at = end + 1;
      return text.slice(start, end).replace(ESCAPE, unescaped);
    }
    throw new LiteralError('a quote is not closed', this.at);
  }

  private word(): unknown {
    WORD.lastIndex = this.at;
    const word = WORD.exec(this.text)?.[0] ?? '';
    const digits = word.replace(/(?<=\d)L$/, '');
    if (!WORDS.has(word) && !NUMBER.test(digits)) throw this.expected('a value');
    this.at += word.length;
    if (WORDS.has(word)) return WORDS.get(word);
    // A tweet's id has more digits than a number can hold.
    return /^-?\d+$/.test(digits) && !Number.isSafeInteger(Number(digits)) ? digits : Number(digits);
  }
}

/** Throws LiteralError or TooDeep. */
export function parseLiteral(text: string): unknown {
  return new Parser(text).all();
}
