import { styleText } from 'node:util';
import type { Stream } from './streams.js';

type Style = 'bold' | 'red' | 'yellow';

/** NO_COLOR comes first, then FORCE_COLOR, then what the stream is. */
export function hasColour({ isTTY }: Pick<Stream, 'isTTY'>, env: NodeJS.ProcessEnv = process.env): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR) return !['0', 'false'].includes(env.FORCE_COLOR);
  return isTTY && env.TERM !== 'dumb';
}

/** Call this last: escaping would show the codes, and wrapping would count them. */
export function styled(stream: Stream, style: Style, text: string): string {
  // Node's own check asks process.stdout, which is no terminal on a thread.
  return hasColour(stream) ? styleText(style, text, { validateStream: false }) : text;
}
