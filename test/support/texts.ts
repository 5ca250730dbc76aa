import seedrandom from 'seedrandom';

/** Made-up labelled texts. A share `signal` of each text's words belongs to its class; the rest are common. */
export function madeUpRows({ rows = 300, classes = ['neg', 'pos'], signal = 0.2, words = 12, seed = 'texts' } = {}) {
  const random = seedrandom(seed);
  const rank = (size) => Math.floor(size ** random());
  return Array.from({ length: rows }, (_, row) => {
    const label = Math.floor(random() * classes.length);
    const word = () => (random() < signal ? `c${random() < 0.8 ? label : 0}w${rank(40)}` : `w${rank(2000)}`);
    return { id: `r${row}`, text: Array.from({ length: words }, word).join(' '), label: classes[label] };
  });
}

export const toCsv = (rows) =>
  `${[Object.keys(rows[0]), ...rows.map(Object.values)]
    .map((cells) => cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(','))
    .join('\n')}\n`;

/** Texts with any number of labels, each rarer than the one before. With no `signal`, the words tell nothing. */
export function taggedRows({ rows = 400, labels = 6, signal = 0.8, seed = 'tags' } = {}) {
  const random = seedrandom(seed);
  const rank = (size) => Math.floor(size ** random());
  return Array.from({ length: rows }, (_, row) => {
    const tags = [...new Array(labels).keys()].filter((label) => random() < 0.5 / (label + 1));
    const own = tags.flatMap((label) => [1, 2].flatMap(() => (random() < signal ? `t${label}w${rank(6)}` : [])));
    const text = [...own, ...Array.from({ length: 8 }, () => `w${rank(500)}`)].join(' ');
    return { id: `r${row}`, text, label: tags.map((label) => `tag${label}`) };
  });
}

export const toJsonLines = (rows) => `${rows.map((row) => JSON.stringify(row)).join('\n')}\n`;

/** Texts whose share of kind words rises with their class, so that neighbouring classes are easily confused. */
export function ratedRows({ rows = 400, classes = ['1', '2', '3', '4', '5'], seed = 'ratings' } = {}) {
  const random = seedrandom(seed);
  const rank = (size) => Math.floor(size ** random());
  return Array.from({ length: rows }, (_, row) => {
    const label = Math.floor(random() * classes.length);
    const mood = () => `${random() < (label + 0.3) / (classes.length - 0.4) ? 'kind' : 'harsh'}${rank(30)}`;
    const words = Array.from({ length: 16 }, () => (random() < 0.6 ? mood() : `w${rank(500)}`));
    return { id: `r${row}`, text: words.join(' '), label: classes[label] };
  });
}
