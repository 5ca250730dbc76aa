// Each is far above real use, and is stated in docs/data.md.
export const MEBIBYTE = 2 ** 20;

/** One row, line or document. */
export const MAX_ROW_BYTES = 32 * MEBIBYTE;
/** A file that cannot be streamed: a workbook, a tar archive's contents, or one JSON object that holds the table. */
export const MAX_WHOLE_BYTES = 500 * MEBIBYTE;
/** All kept values of one column: offsets are 32-bit. */
export const MAX_COLUMN_BYTES = 2 ** 32 - 1;
export const MAX_COLUMNS = 16_384;
export const MAX_NESTING = 100;
export const MAX_CLASSES = 2_000;
/** Before minLabelRows leaves the rare ones out. */
export const MAX_LABELS_MET = 1_000_000;

/** How many rows the guesses look at. */
export const PREVIEW_ROWS = 300;
