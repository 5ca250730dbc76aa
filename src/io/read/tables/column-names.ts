// What people call their columns, the likeliest first, as nameKey writes them.
export const TEXT_NAMES = (
  'text review reviewtext reviewbody sentence message tweet content body comment document description abstract ' +
  'article question utterance phrase post sms email headline query texto texte testo tekst 文本 评论 内容 текст title'
).split(' ');

export const LABEL_NAMES = (
  'label labels target class category sentiment polarity intent topic emotion y spam type classindex tag genre ' +
  'overall stars rating score etiqueta etiquette categoria categorie kategorie klasse classe clase 标签 类别 метка класс'
).split(' ');

/** Names that are a class and nothing else, where `stars` or `type` may be just a fact about the text. */
export const CLASS_NAMES = LABEL_NAMES.filter(
  (name) => !/^(y|spam|type|tag|genre|overall|stars|rating|score)$/.test(name),
);

export const SPLIT_NAME = /(^|[^a-z])(train(ing)?|test(ing)?|dev|val(id(ation)?)?)([^a-z]|$)/i;

export const ID_NAMES = ['id', 'idx', 'uid', 'uuid', 'guid'];

/** A name without its case, accents' composition, spaces or punctuation. */
export function nameKey(name: string): string {
  return name
    .normalize('NFC')
    .toLowerCase()
    .replace(/[\s_.\-\u200b\ufeff]+/g, '');
}

/** The words of a name such as airline_sentiment or reviewText. */
export function nameWords(name: string): string[] {
  return name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[\s_.\-/]+/);
}

const USUAL_NAMES = new Set([...TEXT_NAMES, ...LABEL_NAMES, ...ID_NAMES]);

/** Whether a cell reads as a column's name: a usual one, or one that the user asked for. */
export function isColumnName(cell: string, expected: readonly string[]): boolean {
  if (cell.length > 200) return false;
  const key = nameKey(cell);
  return USUAL_NAMES.has(key) || (!/^\d*$/.test(key) && expected.some((name) => nameKey(name) === key));
}

export const unnamed = (index: number): string => `column${index + 1}`;

/** Names that are tidy and distinct: a blank becomes column3, and a second `text`, in fourth place, text_4. */
export function distinctNames(cells: readonly string[]): string[] {
  const written = cells.map((cell) => cell.normalize('NFC').replace(/\s+/g, ' ').trim());
  const reserved = new Set(written);
  const taken = new Set<string>();
  return written.map((cell, index) => {
    let name = cell || unnamed(index);
    if (taken.has(name) || (!cell && reserved.has(name))) name = `${name}_${index + 1}`;
    while (taken.has(name) || (name !== cell && reserved.has(name))) name += '_';
    taken.add(name);
    return name;
  });
}

/** `tags` is `tag`, and `categories` is `category`. */
export const singular = (name: string): string => name.replace(/ies$/, 'y').replace(/(?<=ss)es$|(?<!s)s$/, '');
