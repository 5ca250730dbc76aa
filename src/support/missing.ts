/** What pandas, spreadsheets and databases write in place of nothing. */
export const isMissing = (value: string): boolean =>
  value.length < 9 && /^(nan|null|#?n\/a|<na>|\\N|#(div\/0|value|ref|num)!|#name\?)$/i.test(value);

/** These may be real classes, so they count as missing only among numbers. */
export const mayBeMissing = (value: string): boolean => /^(na|none|\?|-+|\.)$/i.test(value);
