import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';

const load = createRequire(import.meta.url);

/** Loaded on first use, since most files are UTF-8. */
export const iconv = (): typeof Iconv => load('iconv-lite');
