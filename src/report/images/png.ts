import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Warn } from '../../support/messages.js';
import { counted } from '../../support/wording.js';
import { fontsFor, systemFonts } from './fonts.js';

/** A chart of 400 pixels then prints at 300 dpi across 4 inches. */
const ZOOM = 3;
const FAMILY = 'Arimo';
const FACES = ['400Regular/Arimo_400Regular.ttf', '700Bold/Arimo_700Bold.ttf'];

const locate = (file: string): string => createRequire(import.meta.url).resolve(file);

async function loadResvg() {
  const { initWasm, Resvg } = await import('@resvg/resvg-wasm');
  await initWasm(readFileSync(locate('@resvg/resvg-wasm/index_bg.wasm'))).catch((error: unknown) => {
    // The program that imports textsweep may use resvg too.
    if (!String(error).includes('Already initialized')) throw error;
  });
  return Resvg;
}

let loading: ReturnType<typeof loadResvg> | undefined;

/** Draws any of these SVGs. The font is our own, and the system's are searched only for characters that it lacks. */
export async function pngRenderer(svgs: readonly string[], warn?: Warn): Promise<(svg: string) => Uint8Array> {
  loading ??= loadResvg();
  const Resvg = await loading;
  const own = FACES.map((face) => locate(`@expo-google-fonts/arimo/${face}`));
  const { missing: foreign } = fontsFor(svgs.join(''), own);
  const { files, missing } = fontsFor(foreign.join(''), foreign.length > 0 ? systemFonts() : []);
  if (missing.length > 0) {
    warn?.(
      `No font here has ${counted(missing.length, 'character')} of the charts, so the PNGs show boxes for them. Install a font for their script, such as Noto Sans, or use --svg.`,
    );
  }
  const fontBuffers = [...own, ...files].map((file) => readFileSync(file));
  return (svg) => {
    const drawing = new Resvg(svg.replace(/(<text\b[^>]*? font-family=")[^"]*/g, `$1${FAMILY}`), {
      font: { fontBuffers, defaultFontFamily: FAMILY },
      fitTo: { mode: 'zoom', value: ZOOM },
      background: 'white',
    });
    const image = drawing.render();
    const png = image.asPng();
    image.free();
    drawing.free();
    return png;
  };
}
