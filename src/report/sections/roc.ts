import type { TrialPredictions } from '../../analysis/run/predictions.js';
import { classesOfRun } from '../../analysis/run/scores.js';
import { curves, meanRoc, type RocPoint } from '../../metrics/curves.js';
import { type Line, modelsRocChart } from '../charts/curves.js';
import type { Content } from '../page/html.js';
import { capitalised, score } from '../text/format.js';
import type { RunView } from './view.js';

const MAX_NAME_LENGTH = 30;

/** The positive class's curve, or without one the mean over the classes that the rows have. */
function rocOf(
  { labels, predictions }: TrialPredictions,
  classCount: number,
  positive: number | null,
): readonly RocPoint[] {
  const wanted = positive === null ? [...new Set(labels)] : [positive];
  const lines = curves(labels, predictions, classCount, wanted, 200).flatMap(({ roc }) =>
    roc.length > 0 ? [roc] : [],
  );
  return lines.length > 1 ? meanRoc(lines) : (lines[0] ?? []);
}

/** A long name gives way in the middle, so that the legend never cuts off the AUC after it. */
function shortened(name: string): string {
  const characters = [...name];
  if (characters.length <= MAX_NAME_LENGTH + 5) return name;
  return `${characters.slice(0, MAX_NAME_LENGTH - 10).join('')}…${characters.slice(-10).join('')}`;
}

/** One chart of every finalist that scores its predictions. */
export function finalistsRoc({ run, finalists, predictions, figures, nameOf }: RunView): Content {
  const { classes, data } = run;
  const positive = classesOfRun(run).isBinary ? classes.indexOf(data.positive ?? classes[1]) : null;
  const source = finalists.some(({ test }) => test) ? 'test' : 'folds';
  const learners = finalists.filter(({ params }) => params.model.type !== 'majority');
  const lines = learners.flatMap((trial): Line[] => {
    const stored = predictions.get(trial.id);
    const area = source === 'test' ? trial.test?.rocAuc : trial.cv?.rocAuc?.mean;
    if (stored?.source !== source || stored.predictions.isBare || typeof area !== 'number') return [];
    const points = rocOf(stored, classes.length, positive).map(
      (point) => [point.falsePositiveRate, point.truePositiveRate] as const,
    );
    return [{ label: `${shortened(nameOf(trial))} (AUC ${score(area)})`, points }];
  });
  if (lines.length === 0) return false;
  const subtitle = [
    source === 'test' ? 'test rows' : 'held-out predictions, pooled; each AUC is the mean over the folds',
    positive === null ? 'macro average of each class against the rest' : `positive class “${classes[positive]}”`,
  ].join('; ');
  const absent = learners.length > lines.length && ' Models with no stored scores for these rows are left out.';
  return figures.add(
    {
      name: 'roc-finalists',
      paper: 'roc-curves',
      title: 'ROC curves of each model’s best',
      subtitle,
      caption: [`${capitalised(subtitle)}.`, absent],
      width: 'half',
    },
    modelsRocChart(lines),
  );
}
