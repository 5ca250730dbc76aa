import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import { listRows } from '../../src/predict/decisions/label-lists.js';
import { doubtLabelSets } from '../../src/targets/multi-label/doubts.js';
import { doubtClasses } from '../../src/targets/single-label/doubts.js';

const ROWS = 4000;

/** Unit normal noise, with the true class `gap` higher. The best possible judge follows from that. */
function simulate({ classes, gap, rate }) {
  const random = seedrandom('audit');
  const pick = (count) => Math.floor(random() * count);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const truth = Int32Array.from({ length: ROWS }, () => pick(classes));
  const given = truth.map((label) => (random() < rate ? (label + 1 + pick(classes - 1)) % classes : label));
  const trial = (own = gap) => {
    const scores = Array.from(truth, (label) =>
      Array.from({ length: classes }, (_, other) => normal() + (other === label ? own : 0)),
    );
    return { margins: Float32Array.from(classes === 2 ? scores.map(([no, yes]) => yes - no) : scores.flat()) };
  };
  return { truth, given, trial, wrong: given.filter((label, row) => label !== truth[row]).length };
}

const estimateOf = ({ rows }) => rows.reduce((sum, { odds }) => sum + odds / (1 + odds), 0);
const likeliest = ({ rows }, count) => rows.toSorted((a, b) => b.odds - a.odds).slice(0, count);

describe('one label a row', () => {
  test.for([
    [2, 0.05],
    [2, 0.15],
    [6, 0.05],
    [6, 0.15],
  ])('with %i classes and a share of %f changed, finds and counts the changes', ([classes, rate]) => {
    const { truth, given, trial, wrong } = simulate({ classes, gap: 3.5, rate });
    const doubts = doubtClasses([trial()], given, classes);
    expect(Math.abs(estimateOf(doubts) / wrong - 1)).toBeLessThan(0.15);
    const mended = likeliest(doubts, wrong).filter(({ place, suggested }) => suggested[0] === truth[place]);
    expect(mended.length / wrong).toBeGreaterThan(0.85);
  });

  test("does not count a model's own mistakes as wrong labels", () => {
    // This model is wrong on about a sixth of the rows.
    const { given, trial } = simulate({ classes: 4, gap: 2, rate: 0 });
    expect(estimateOf(doubtClasses([trial()], given, 4))).toBeLessThan(0.01 * ROWS);
  });

  test('loses nothing to a trial that is noise, or to one that is given twice', () => {
    const { given, trial } = simulate({ classes: 4, gap: 3, rate: 0.05 });
    const good = trial();
    const alone = estimateOf(doubtClasses([good], given, 4));
    for (const other of [trial(0), good])
      expect(estimateOf(doubtClasses([other, good], given, 4)) / alone).toBeCloseTo(1, 1);
  });

  test.for([2, 6])('scores that are noise say nothing of %i classes', (classes) => {
    const { given, trial } = simulate({ classes, gap: 0, rate: 0.05 });
    expect(doubtClasses([trial(), trial()], given, classes).isInformed).toBe(false);
  });
});

describe('several labels a row', () => {
  const labels = [0, 1, 2, 3, 4];
  function doubtsWith(gap) {
    const random = seedrandom('sets');
    const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    const truth = Array.from({ length: ROWS }, () => labels.filter(() => random() < 0.3));
    const given = truth.map((set, row) => {
      const changed = row % 20 === 0 ? Math.floor(random() * labels.length) : -1;
      return labels.filter((label) => set.includes(label) !== (label === changed));
    });
    const listed = listRows(ROWS, (row) => {
      const margins = labels.map((label) => normal() + (truth[row].includes(label) ? gap : -gap) / 2);
      return { top: 0, labels, margins, given: 0 };
    });
    return { truth, doubts: doubtLabelSets(listed, given, labels.length) };
  }

  test('finds, counts and mends labels that were left out or put in', () => {
    const { truth, doubts } = doubtsWith(6);
    const wrong = ROWS / 20;
    expect(Math.abs(estimateOf(doubts) / wrong - 1)).toBeLessThan(0.15);
    const mended = likeliest(doubts, wrong).filter(({ place, suggested }) => `${suggested}` === `${truth[place]}`);
    expect(mended.length / wrong).toBeGreaterThan(0.85);
  });

  test('a label is likelier than not to be missing only where its margin is for it', () => {
    // Label 0 is on half of the rows, whatever their margins. The others follow theirs, but are often left out.
    const random = seedrandom('vague');
    const margins = Array.from({ length: 1000 }, () => labels.map((label) => (label > 0 ? 4 * random() - 3.5 : -0.2)));
    const given = margins.map((own) => labels.filter((label) => own[label] > -0.7 && random() < 0.55));
    const listed = listRows(given.length, (row) => ({ top: 0, labels, margins: margins[row], given: 0 }));
    const added = doubtLabelSets(listed, given, labels.length)
      .rows.filter(({ odds }) => odds > 1)
      .flatMap(({ place, suggested }) =>
        suggested.filter((label) => !given[place].includes(label)).map((label) => margins[place][label]),
      );
    expect(added.length).toBeGreaterThan(50);
    expect(Math.min(...added)).toBeGreaterThan(0);
  });

  test('scores that are noise say nothing', () => {
    expect(doubtsWith(0).doubts.isInformed).toBe(false);
  });
});
