// A textsweep module: each class gets its most telling words, and a text the class whose words it has most of.

const wordsOf = (text) => new Set(text.toLowerCase().match(/[\p{L}\d]+/gu));

export function fit({ rows, labels, classes, options: { perClass = 20 } }) {
  const counts = new Map();
  rows.forEach(({ text }, row) => {
    for (const word of wordsOf(text)) {
      if (!counts.has(word))
        counts.set(
          word,
          classes.map(() => 0),
        );
      counts.get(word)[classes.indexOf(labels[row])]++;
    }
  });
  const sizes = classes.map((name) => labels.filter((label) => label === name).length);
  const keywords = classes.map((_, own) => {
    const lead = (found) =>
      found[own] / sizes[own] - Math.max(...found.map((count, other) => (other === own ? 0 : count / sizes[other])));
    const ranked = [...counts].map(([word, found]) => [word, lead(found)]).sort((a, b) => b[1] - a[1]);
    return ranked.slice(0, perClass).map(([word]) => word);
  });

  function labelOf({ text }) {
    const words = wordsOf(text);
    // The larger class wins a tie.
    const hits = keywords.map(
      (own, index) => own.filter((word) => words.has(word)).length + sizes[index] / (rows.length + 1),
    );
    return { label: classes[hits.indexOf(Math.max(...hits))] };
  }
  return { predict: (newRows) => newRows.map(labelOf) };
}
