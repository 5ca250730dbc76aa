// R's write.csv and write.table quote every string, so a bare NA is no string but a missing value.

const QUOTED = /"(?:[^"\\]|\\.|"")*"/gs;
const BARE_VALUE = /^(NA|NaN|-?Inf|TRUE|FALSE|[-+\d.:e]*)$/;

/** write.table puts a space between its cells. */
export const isSpacedTable = (firstLine: string): boolean => /^"[^"]*"( "[^"]*")+$/.test(firstLine);

/** Whether these first rows quote all their strings, and there are some below the header. */
export function quotesEveryString(start: string): boolean {
  const [header, ...rows] = start.replace(QUOTED, '\0').split(/\r?\n/).slice(0, -1);
  const cellsIn = (line: string): string[] => line.split(/[,;\t ]/);
  const isWhole = (row: string): boolean => !row.includes('"');
  const end = rows.findIndex((row) => !isWhole(row));
  const cells = rows.slice(0, end < 0 ? undefined : end).flatMap(cellsIn);
  return (
    cellsIn(header ?? '').every((cell) => cell === '\0') &&
    cells.includes('\0') &&
    cells.every((cell) => cell === '\0' || BARE_VALUE.test(cell))
  );
}
