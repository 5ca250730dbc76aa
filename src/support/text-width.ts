const WIDTHS: readonly (readonly [characters: RegExp, ems: number])[] = [
  [/\p{M}/u, 0],
  [/[ !'(),.:;I[\]fijl|-]/, 0.33],
  [/[rst]/, 0.42],
  [/[MW%@\u2e80-\u{10ffff}]/u, 1.05],
  [/[\p{Lu}mw#&+<=>±]/u, 0.8],
];

/** About how wide a text is in a proportional font, in ems, for layouts that have no font to measure. */
export function emsOf(text: string): number {
  let ems = 0;
  for (const character of text) ems += WIDTHS.find(([characters]) => characters.test(character))?.[1] ?? 0.55;
  return ems;
}
