// Writes src/predict/text/html-entity-table.ts from the `entities` package, whose own table takes 47 kB in a bundle.
import { writeFileSync } from 'node:fs';
import { DecodingMode, decodeHTML, decodeHTMLStrict, EntityDecoder, htmlDecodeTree } from 'entities/decode';

const LETTERS = [...'0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz'];
const decoder = new EntityDecoder(htmlDecodeTree, () => {});

/** The package lists no names, but its decoder asks for more for as long as it has the start of one. */
function* namesFrom(start) {
  decoder.startEntity(DecodingMode.Strict);
  if (decoder.write(start, 0) !== -1) return;
  if (decodeHTMLStrict(`&${start};`) !== `&${start};`) yield start;
  for (const letter of LETTERS) yield* namesFrom(start + letter);
}

const namesOf = new Map();
for (const name of namesFrom('')) {
  const text = decodeHTMLStrict(`&${name};`);
  namesOf.set(text, [...(namesOf.get(text) ?? []), decodeHTML(`&${name}`) === text ? `${name}!` : name]);
}

let previous = 0;
const entries = [...namesOf]
  .map(([text, names]) => [names, ...Array.from(text, (character) => character.codePointAt(0))])
  .sort((a, b) => a[1] - b[1])
  .map(([names, first, second]) => {
    const step = first - previous;
    previous = first;
    const numbers = second ? [step, second] : step === 1 ? [] : [step];
    return [names.join(), ...numbers.map((number) => number.toString(36))].join(':');
  });

const lines = `${entries.join(' ')} `.match(/.{1,116} /g).map((line) => line.trim());
writeFileSync(
  'src/predict/text/html-entity-table.ts',
  `// Written by scripts/html-entities.mjs: HTML's named characters, in the order of their code points.
// An entry is names:step:second. The step from the last code point is 1 unless given, and few have a second one.
// Both are in base 36. A name that ends in ! needs no semicolon.
export const HTML_ENTITY_TABLE: string = \`\n${lines.join('\n')}\n\`;\n`,
);
