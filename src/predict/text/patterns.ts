import { messageOf } from '../../support/errors.js';

/** Unicode mode forbids harmless escapes such as \' that other languages accept, so those are spelled out. */
function withPlainEscapes(source: string): string {
  return source.replace(/\\(.)/gsu, (whole, character: string) =>
    /[a-z0-9^$\\.*+?()[\]{}|/]/i.test(character) ? whole : `\\u{${character.codePointAt(0)?.toString(16)}}`,
  );
}

/** In Unicode mode where the pattern allows it, so that an emoji is one character. */
export function compilePattern(source: string, flags = ''): RegExp {
  try {
    return new RegExp(withPlainEscapes(source), `gu${flags}`);
  } catch (error) {
    if (/\\[pP]\{/.test(source)) throw error;
    return new RegExp(source, `g${flags}`);
  }
}

export function patternProblem(source: string): string | undefined {
  try {
    compilePattern(source);
    return undefined;
  } catch (error) {
    return `is not a JavaScript regular expression (${messageOf(error).split(': ').at(-1)})`;
  }
}
