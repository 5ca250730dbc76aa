// Made-up classifiers whose true scores are known, for checking what is said of their scores on a few rows.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import seedrandom from 'seedrandom';
import { expect } from 'vitest';
import { evaluate } from '../../src/metrics/evaluate.js';
import { Jackknife } from '../../src/metrics/intervals.js';
import { classScoring } from '../../src/targets/single-label/scoring.js';
import { projectRoot } from './requirements.js';

export const normalFrom = (random) => () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

/**
 * Each class's margin is normal noise, plus `prior` times the log of its share, plus `skill` for the true class. The
 * rows of a group mostly share their class, and share 70% of the noise's variance.
 */
export function drawRows({ shares, skill, prior = 0.3, groupSize = 1, positive = 1, ...losses }, rows, random) {
  const normal = normalFrom(random);
  const count = shares.length;
  const ends = shares.map((_, label) => shares.slice(0, label + 1).reduce((sum, share) => sum + share));
  const pick = (drawn = random()) =>
    Math.max(
      0,
      ends.findIndex((end) => drawn < end),
    );
  const [labels, units, predicted] = [new Int32Array(rows), new Int32Array(rows), new Uint16Array(rows)];
  const margins = new Float32Array(rows * (count === 2 ? 1 : count));
  const common = groupSize > 1 ? 0.7 : 0;
  for (let row = 0; row < rows; ) {
    const [unit, usual, noise] = [row, pick(), shares.map(() => (common ? normal() : 0))];
    for (const end = Math.min(rows, row + 1 + Math.floor(random() * (2 * groupSize - 1))); row < end; row++) {
      labels[row] = random() < 0.8 ? usual : pick();
      units[row] = unit;
      const own = shares.map(
        (share, label) =>
          Math.sqrt(common) * noise[label] +
          Math.sqrt(1 - common) * normal() +
          prior * Math.log(share) +
          skill * (losses.scale ? 1 - Math.abs(label - labels[row]) / 2 : Number(label === labels[row])),
      );
      predicted[row] = own.indexOf(Math.max(...own));
      margins.set(count === 2 ? [own[1] - own[0]] : own, count === 2 ? row : row * count);
    }
  }
  const target = classScoring({ count, positive, isBinary: count === 2, scale: losses.scale, costs: losses.costs });
  return { labels, units, target, predictions: { predicted, margins, probabilistic: true } };
}

/** For each metric, the share of samples whose interval holds the score on 200,000 rows. */
export function coverageOf(setting, metrics, samples) {
  const random = seedrandom('coverage');
  const all = drawRows(setting, 200_000, random);
  const truth = evaluate(all.labels, all.predictions, all.target).scores;
  const covered = metrics.map(() => 0);
  for (let sample = 0; sample < samples; sample++) {
    const { predictions, ...rows } = drawRows(setting, setting.rows, random);
    metrics.forEach((metric, index) => {
      // Without a row of each side there is no AUC, and nothing false is said.
      const [low, high] = new Jackknife(rows, metric).interval(predictions) ?? [0, 1];
      covered[index] += Number(low <= truth[metric] && truth[metric] <= high);
    });
  }
  return covered.map((count) => count / samples);
}

export function longTail(classes, power = 1.5) {
  const sizes = Array.from({ length: classes }, (_, rank) => (rank + 1) ** -power);
  return sizes.map((size) => size / sizes.reduce((sum, own) => sum + own));
}

/** The manual's tables give what the simulations find. */
export function expectRowInManual(page, cells) {
  const rows = readFileSync(join(projectRoot, 'docs', page), 'utf8')
    .replace(/ +/g, ' ')
    .split('\n');
  const row = `| ${cells.join(' | ')} |`;
  expect(rows.includes(row), `docs/${page} lacks ${row}`).toBe(true);
}
