// Laid out here from estimated widths. Vega's own word cloud needs a canvas, so it could not be saved as SVG.
import type { WordCount } from '../../analysis/details/details.js';
import { isColourable } from './counts.js';
import { type Chart, colours, type Layer, quantity, tooltip } from './spec.js';
import { MUTED, PALETTE } from './theme.js';

const WIDTH = 400;
const HEIGHT = 250;
const SMALLEST = 10;
const LARGEST = 34;
const SPIRAL_STEPS = 1500;
const NO_CLASS = '(no one class)';

interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** In ems, on the generous side for the usual sans-serif fonts. */
function widthOf(word: string): number {
  let width = 0.35;
  for (const character of word) {
    if (/[fijlrt.,']/.test(character)) width += 0.35;
    else if (/[mwжмшщю]/.test(character)) width += 0.88;
    else width += character < '\u0530' ? 0.6 : 1.05;
  }
  return width;
}

const overlaps = (a: Box, b: Box): boolean =>
  2 * Math.abs(a.x - b.x) < a.width + b.width && 2 * Math.abs(a.y - b.y) < a.height + b.height;

/** Points from the middle outwards, evenly spread as a sunflower's seeds are. */
const SPIRAL = Array.from({ length: SPIRAL_STEPS }, (_, step) => {
  const reach = 0.6 * Math.sqrt(step / SPIRAL_STEPS);
  const angle = step * Math.PI * (3 - Math.sqrt(5));
  return { x: Math.round(reach * WIDTH * Math.cos(angle)), y: Math.round(reach * HEIGHT * Math.sin(angle)) };
});

/** The free place nearest the middle. */
function place(width: number, height: number, taken: readonly Box[]): Box | undefined {
  for (const { x, y } of SPIRAL) {
    if (2 * Math.abs(x) + width > WIDTH || 2 * Math.abs(y) + height > HEIGHT) continue;
    const box = { x, y, width, height };
    if (!taken.some((other) => overlaps(box, other))) return box;
  }
  return undefined;
}

/** `words` come commonest first. Each takes the colour of the class that it leans to. */
export function cloudChart(
  words: readonly (WordCount & { leansTo: number | null })[],
  classes: readonly string[],
): Chart {
  const [most, least] = [words[0].texts, words[words.length - 1].texts];
  const taken: Box[] = [];
  const rows = words.flatMap(({ word, texts, leansTo }) => {
    // Where many words are about as common, sizes fall with the rank too, or a few would fill the cloud.
    const rank = words.findIndex((other) => other.texts === texts);
    const weight = Math.min(most > least ? ((texts - least) / (most - least)) ** 0.6 : 0.2, 2 / Math.sqrt(rank + 4));
    const size = Math.round(SMALLEST + (LARGEST - SMALLEST) * weight);
    const box = place(widthOf(word) * size, size * 1.08, taken);
    if (!box) return [];
    taken.push(box);
    return [{ word, texts, size, x: box.x, y: box.y, label: leansTo === null ? NO_CLASS : classes[leansTo] }];
  });
  const legend = isColourable(classes) ? [...classes, NO_CLASS] : [];
  const position = (field: string, extent: number) => ({
    ...quantity(field, field),
    axis: null,
    scale: { domain: [-extent / 2, extent / 2], nice: false },
  });
  const layer: Layer = {
    mark: { type: 'text', baseline: 'middle', fontWeight: 600 },
    encoding: {
      x: position('x', WIDTH),
      y: position('y', HEIGHT),
      text: { field: 'word' },
      size: { ...quantity('size', 'Size'), scale: null },
      ...(isColourable(classes) && {
        color: colours('label', legend, [...PALETTE.slice(0, classes.length), MUTED]),
      }),
      tooltip: tooltip({ Word: 'word', Texts: 'texts', 'Leans to': 'label' }),
    },
  };
  return { rows, layers: [layer], legend, height: HEIGHT, fixed: true };
}
