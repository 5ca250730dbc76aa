import type embed from 'vega-embed';
import type { TopLevelSpec } from 'vega-lite';
import type { ChartSizing, Datum } from '../charts/spec.js';
import { FONT } from '../charts/theme.js';

declare const vegaEmbed: typeof embed;

const LEGEND_SYMBOL = 31;
const AXIS_ROOM = 50;

const ruler = document.createElement('canvas').getContext('2d');

function textWidth(text: string): number {
  if (!ruler) return text.length * 7;
  ruler.font = `12px ${FONT}`;
  return ruler.measureText(text).width;
}

const drawn = new Map<HTMLElement, { width: number; finalize(): void }>();

/** The page's caption stands in for the title, and labels and legend give way on a narrow screen. */
function fitted(spec: TopLevelSpec, width: number): TopLevelSpec {
  const { legend = [], fixed } = spec.usermeta as ChartSizing;
  const { config = {} } = spec;
  // The legend starts where the row names end.
  const names = (spec.data as { values: Datum[] }).values.flatMap(({ name }) => String(name ?? '').split('\n'));
  const labelLimit = Math.min(300, width * 0.42);
  const entry = Math.min(170, Math.max(0, ...legend.map(textWidth))) + LEGEND_SYMBOL;
  const room = width - Math.max(AXIS_ROOM, Math.min(labelLimit, Math.max(...[...new Set(names)].map(textWidth))));
  const fitsOneLine = textWidth(legend.join('')) + legend.length * LEGEND_SYMBOL < room;
  return {
    ...spec,
    ...(fixed ? {} : { width }),
    title: undefined,
    background: 'transparent',
    config: {
      ...config,
      axisY: { ...config.axisY, labelLimit },
      legend: { ...config.legend, columns: fitsOneLine ? 0 : Math.max(1, Math.floor(room / entry)) },
    },
  } as TopLevelSpec;
}

export type ChartView = Awaited<ReturnType<typeof embed>>['view'];
type OnDrawn = (place: HTMLElement, view: ChartView) => void;

async function draw(place: HTMLElement, spec: TopLevelSpec, onDrawn?: OnDrawn): Promise<void> {
  const previous = drawn.get(place);
  // A chart in a closed panel may have no width yet. It is drawn all the same, for printing.
  const room = place.clientWidth || previous?.width || (spec as { width: number }).width;
  const width = Math.max(room, (spec.usermeta as ChartSizing).leastWidth ?? 0);
  place.classList.toggle('scrolls', width > room);
  if (previous && Math.abs(previous.width - width) < 8) return;
  previous?.finalize();
  // `ast` has expressions interpreted, as the page's policy forbids eval.
  const options = { renderer: 'svg', actions: false, ast: true, defaultStyle: false } as const;
  const { finalize, view } = await vegaEmbed(place, fitted(spec, width), options);
  drawn.set(place, { width, finalize });
  onDrawn?.(place, view);
}

/** Draws the charts in turns, so that the page can be read at once, and again when their places change width. */
export function drawCharts(onDrawn?: OnDrawn): Promise<void> {
  const specs = JSON.parse(document.getElementById('charts')?.textContent ?? '{}') as Record<string, TopLevelSpec>;
  const turns = new MessageChannel(); // unlike a timer, not slowed in a background tab
  let queue = Promise.resolve();

  function enqueue(place: HTMLElement): void {
    queue = queue
      .then(() => draw(place, specs[place.dataset.chart ?? ''], onDrawn))
      .catch((error: unknown) => {
        place.textContent = 'This chart could not be drawn.';
        console.error(error);
      })
      .then(
        () =>
          new Promise((resolve) => {
            turns.port1.onmessage = () => resolve();
            turns.port2.postMessage(null);
          }),
      );
  }

  const observer = new ResizeObserver((entries) => {
    for (const { target } of entries) enqueue(target as HTMLElement);
  });
  for (const place of document.querySelectorAll<HTMLElement>('.chart')) {
    enqueue(place);
    observer.observe(place);
  }
  return queue;
}
