// Which spellings are one label.

const FULL_WIDTH = /[\uff01-\uff5e]+/g;
const DECIMAL = /^([+-]?)(\d+)(?:[.,](\d*?)0*)?$/;

/** Whether these are codes, among which 3.10 follows 3.9, and not numbers, among which it is 3.1. */
export function areCodes(spellings: readonly string[]): boolean {
  const fractions = spellings.flatMap((written) => /^\s*\d+\.(\d+)\s*$/.exec(written)?.[1] ?? []);
  const padded = fractions.filter((digits) => /[1-9]0+$/.test(digits));
  const hasShorter = fractions.some(
    (digits) => Number(digits) > 0 && padded.some(({ length }) => digits.length < length),
  );
  return hasShorter && !fractions.some((digits) => /^0(0+)$/.test(digits));
}

/** A label without outer spaces, and a number in its shortest form: 1.0 and +1 are 1. */
export function tidyLabel(written: string, isCode = false): string {
  const label = written.normalize('NFC').replace(/^[\s\u200b]+|(?<![\s\u200b])[\s\u200b]+$/g, '');
  if (isCode) return label;
  if (/^[+-]?\d\.?\d*e[+-]\d\d$/i.test(label)) return String(Number(label));
  const [, sign, whole, fraction] = (label.length < 40 && !/,\d{3}$/.test(label) && DECIMAL.exec(label)) || [];
  if (whole === undefined) return label;
  const number = fraction ? `${whole}${label.includes(',') ? ',' : '.'}${fraction}` : whole;
  return sign === '-' && number !== '0' ? `-${number}` : number;
}

/** Equal for labels that are one class. */
export const labelKey = (written: string | number | boolean, isCode = false): string =>
  tidyLabel(
    String(written).replace(FULL_WIDTH, (text) => text.normalize('NFKC')),
    isCode,
  ).toLowerCase();
