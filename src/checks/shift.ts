// Are the test rows unlike the training rows? Some shift is common and harmless, so it is judged by its size.

import { asPercent, type Finding } from '../analysis/run/checks.js';
import { classRowCounts } from '../data/labels.js';
import { HELD_OUT, type Partition, rowsWith, TRAINING } from '../data/partition.js';
import { inArena, scoped } from '../kernels/arena.js';
import { areas } from '../metrics/areas.js';
import { highest, largestBy, total } from '../support/arrays.js';
import { type Message, safe, say } from '../support/messages.js';
import { listed, quoted } from '../support/wording.js';
import type { Evidence } from './evidence.js';
import { wordsAt } from './text-sample.js';

/** The AUC of a classifier that tells test rows from training rows by their words. */
const TELLS_APART = 0.8;
/** The share of the test rows that would have to change class, beyond what chance gives. */
const CLASS_SHIFT = 0.15;
/** Of independent rows, on each side. */
const FEWEST_ROWS = 20;
const WORD_BITS = 17;
const WORDS_SHOWN = 5;

/** How many independent rows are worth as much as these (Kish). */
function effectiveRows(rows: Int32Array, units: Int32Array): number {
  const sizes = new Int32Array(units.length);
  return rows.length ** 2 / rows.reduce((squares, row) => squares + 2 * sizes[units[row]]++ + 1, 0);
}

/** Naive Bayes, fitted to each half of the units and scored on the other. `words` lean most to each side. */
function wordShift({ sample, split }: Evidence, test: Partition): { auc: number; words: string[][] } {
  const { rows, starts, hashes } = sample;
  const sides = rows.map((row) => Number(test[row] === HELD_OUT));
  const halves = rows.map((row) => Math.imul(split.units[row], 0x9e3779b1) >>> 31);
  const counts = [0, 1].map(() => [0, 1].map(() => new Int32Array(2 ** WORD_BITS)));
  const totals = [0, 1].map(() => [1, 1]);
  // Where each word was last met. A text counts a word once.
  const [lastText, lastWord] = [0, 1].map(() => new Int32Array(2 ** WORD_BITS).fill(-1));
  const slots = new Int32Array(hashes.length).fill(-1);
  rows.forEach((_, at) => {
    for (let word = starts[at]; word < starts[at + 1]; word++) {
      const slot = hashes[word] >>> (32 - WORD_BITS);
      if (lastText[slot] === at) continue;
      lastText[slot] = at;
      lastWord[slot] = word;
      slots[word] = slot;
      counts[halves[at]][sides[at]][slot]++;
      totals[halves[at]][sides[at]]++;
    }
  });
  // Each side is smoothed in proportion to its size, so that a word that neither has says nothing.
  const logRatio = (half: number, slot: number): number => {
    const trained = totals[half][0];
    const tested = totals[half][1];
    const prior = 1 / Math.min(trained, tested);
    return Math.log((counts[half][1][slot] / tested + prior) / (counts[half][0][slot] / trained + prior));
  };
  const margins = Float32Array.from(rows, (_, at) => {
    let sum = 0;
    for (let word = starts[at]; word < starts[at + 1]; word++)
      if (slots[word] >= 0) sum += logRatio(1 - halves[at], slots[word]);
    return sum / Math.sqrt(1 + starts[at + 1] - starts[at]);
  });
  const auc = scoped(() => areas(inArena(sides), 1, inArena(margins))?.rocAuc ?? 0.5);
  if (auc < TELLS_APART) return { auc, words: [] };
  const met = [...lastWord.keys()].filter((slot) => lastWord[slot] >= 0);
  const words = [1, 0].map((side) => {
    const lean = (slot: number): number =>
      (2 * side - 1) *
      (logRatio(0, slot) + logRatio(1, slot)) *
      Math.sqrt(counts[0][side][slot] + counts[1][side][slot]);
    const spelt = (slot: number): string => wordsAt(sample, lastText[slot], lastWord[slot], lastWord[slot] + 1);
    return highest(met, lean, WORDS_SHOWN).map((slot) => spelt(slot).toLowerCase());
  });
  return { auc, words };
}

/** `noise` is the variance of a difference between two shares, over p (1 - p). */
function classShift({ dataset }: Evidence, test: Partition, noise: number): string | undefined {
  const [trained, tested] = [TRAINING, HELD_OUT].map((role) => {
    const sizes = [...classRowCounts(dataset, test, role)];
    const [all, rows] = [total(sizes) || 1, rowsWith(test, role).length];
    return sizes.map((size) => ({ ofLabels: size / all, ofRows: size / rows }));
  });
  const gaps = trained.map(({ ofLabels }, label) => Math.abs(ofLabels - tested[label].ofLabels));
  const byChance = total(trained.map(({ ofLabels }) => Math.sqrt((2 / Math.PI) * ofLabels * (1 - ofLabels) * noise)));
  const beyond = (total(gaps) - byChance) / 2;
  if (beyond < Math.max(CLASS_SHIFT, 1.5 * Math.sqrt(noise))) return undefined;
  const label = largestBy([...gaps.keys()], (own) => gaps[own]);
  return `${quoted(dataset.classes[label])} is ${asPercent(tested[label].ofRows)} of the test rows, and ${asPercent(trained[label].ofRows)} of the training rows.`;
}

export function shiftCheck(evidence: Evidence): Finding {
  const { test, units } = evidence.split;
  if (!test) return ['skipped', safe('There is no test set to compare with the training rows.')];
  const sizes = [TRAINING, HELD_OUT].map((role) => effectiveRows(rowsWith(test, role), units));
  if (Math.min(...sizes) < FEWEST_ROWS)
    return ['skipped', safe('There are too few independent rows to tell a shift from chance.')];
  const noise = 1 / sizes[0] + 1 / sizes[1];
  const { auc, words } = wordShift(evidence, test);
  const apart = `tell them apart with an AUC of ${auc.toFixed(2)}, where 0.5 is chance`;
  const classes = classShift(evidence, test, noise);
  // By chance, an AUC has a variance of noise / 12.
  const hasWords = words.length > 0 && auc - 0.5 > 4 * Math.sqrt(noise / 12);
  if (!hasWords && !classes)
    return ['passed', safe(`The test rows differ little from the training rows in class shares, and words ${apart}.`)];
  const inWords: Message = hasWords
    ? say` Words ${safe(apart)}: the test rows have more of ${listed(words[0])}, and less of ${listed(words[1])}.`
    : safe('');
  return [
    'warning',
    say`The test rows are unlike the training rows.${inWords}${safe(classes ? ` ${classes}` : '')} If new rows will be like the test rows, go by the test score, and label some like them to train on.`,
  ];
}
