import { basename } from 'node:path';
import type { DataProfile, WordProfile } from '../../analysis/details/details.js';
import type { RunSummary } from '../../analysis/run/summary.js';
import { largestBy, total } from '../../support/arrays.js';
import { cloudChart } from '../charts/cloud.js';
import { distributionChart, isColourable, stackedBars } from '../charts/counts.js';
import { beside } from '../page/figures.js';
import { type Content, code, type Html, html, listedHtml, paragraph, quotedHtml } from '../page/html.js';
import { capitalised, count, counted, percent, rounded } from '../text/format.js';
import { resamplingInWords } from '../text/pipeline.js';
import { medians, otherColumns } from './explore.js';
import { sectionsFor } from './kinds.js';
import { termLists } from './terms.js';
import { chartedClasses, classCount, type RunView } from './view.js';

const MAX_CLASSES = 50;

const sizesOf = ({ classes, data }: RunSummary): number[] => classes.map((label) => data.classes[label]);

function overview({ run, details, words }: RunView): Content {
  const { data, split, notes } = run;
  const { noLabel, noText } = data.dropped;
  const dropped = [
    noLabel > 0 && `${counted(noLabel, 'row')} with no label`,
    noText > 0 && `${counted(noText, 'row')} with no text`,
  ].filter(Boolean);
  const duplicates = details?.profile.duplicates;
  const folds = counted(split.folds, 'fold');
  const use =
    split.testRows > 0
      ? `Of these, ${count(split.testRows)} were set aside for the test and ${count(split.trainingRows)} were used for training${split.folds > 0 ? `, in ${folds}` : ''}.`
      : `They were cross-validated in ${folds}, with no test set.`;
  return [
    paragraph(
      html`The run used ${counted(data.rows, 'row')} ${words.preposition} ${classCount(run)} from ${code(basename(data.path))}, with the text in ${listedHtml(data.text.map(code))} and the ${words.truth} in ${listedHtml((data.labelColumns ?? [data.label]).map(code))}.`,
      use,
      dropped.length > 0 ? html`It left out ${listedHtml(dropped)}.` : `No row had an empty ${words.needed}.`,
      duplicates &&
        (duplicates.rows > 0
          ? `${counted(duplicates.rows, 'row repeats', 'rows repeat')} an earlier text (${percent(duplicates.rows / data.rows)}).`
          : 'No text occurs twice.'),
      duplicates &&
        duplicates.conflicting > 0 &&
        `${counted(duplicates.conflicting, 'text has', 'texts have')} ${words.conflict}, so no model can get all their rows right.`,
    ),
    notes.length > 0 && html`<ul class="aside">${notes.map((note) => html`<li>${note}</li>`)}</ul>`,
  ];
}

function balance({ run, figures, words }: RunView): Html {
  const sizes = sizesOf(run);
  const bars = run.classes.map((value, label) => ({
    value,
    size: sizes[label],
    counts: sizes.map((size, other) => (other === label ? size : 0)),
  }));
  const [largest, smallest] = [1, -1].map((way) => largestBy(bars, ({ size }) => way * size));
  const ratio = largest.size / smallest.size;
  const caption =
    ratio < 1.1
      ? `The ${words.plural} are about the same size.`
      : html`${quotedHtml(largest.value)} has ${percent(largest.size / run.data.rows)} of the rows, ${ratio < 10 ? ratio.toFixed(1) : count(ratio)} times as many as ${quotedHtml(smallest.value)}.`;
  const shown = isColourable(run.classes) ? bars : bars.sort((a, b) => b.size - a.size).slice(0, MAX_CLASSES);
  return figures.add(
    {
      ...words.sizeChart,
      caption: [caption, shown.length < bars.length && ` The ${MAX_CLASSES} largest are shown.`],
      width: 'half',
    },
    stackedBars(shown, run.classes, false),
  );
}

function resampled({ run, ranked, details, figures }: RunView): Content {
  const after = new Map<string | null, readonly number[]>();
  for (const { params, classSizes } of ranked) {
    if (params.resampling !== null) after.set(resamplingInWords(params.resampling), classSizes);
  }
  // A fold trains on this share of the training rows.
  const share = 1 / (1 + (run.split.heldOutRatio ?? 0));
  const training =
    details?.profile.trainingRows ?? sizesOf(run).map((size) => (size * run.split.trainingRows) / run.data.rows);
  const before = after.get(null) ?? training.map((size) => size * share);
  after.delete(null);
  if (after.size === 0) return false;
  const bars = [['before', before] as const, ...after].map(([name, sizes]) => ({
    value: capitalised(`${name}`),
    counts: sizes.map(Math.round),
  }));
  const caption = `The training rows of ${run.split.folds > 0 ? 'an average fold' : 'the fit'}. Held-out rows are never resampled.`;
  return figures.add(
    {
      name: 'resampling',
      title: 'Before and after resampling',
      fullTitle: 'Training rows before and after resampling',
      caption,
      width: 'half',
    },
    stackedBars(bars, run.classes),
  );
}

function lengths({ run, figures }: RunView, { lengths: histogram }: DataProfile): Html {
  const measured = total(histogram.bins.map(total)) + histogram.outliers;
  const caption = html`${measured < run.data.rows ? `In a sample of ${counted(measured, 'text')}, the` : 'The'} median length in characters ${medians(histogram, chartedClasses(run), count)}.${histogram.outliers > 0 && ` Outliers, ${percent(histogram.outliers / measured)} of texts, are off the chart.`}`;
  return figures.add(
    { name: 'text-lengths', title: 'Text length', caption, width: 'half' },
    distributionChart(histogram, chartedClasses(run), 'Characters'),
  );
}

function cloud({ run, figures }: RunView, { overall }: WordProfile): Content {
  const colour = isColourable(chartedClasses(run)) ? ' A coloured word is much more common in that class.' : '';
  const figure = {
    name: 'word-cloud',
    title: 'Word cloud',
    fullTitle: 'The words that occur in the most texts',
    caption: `Larger words occur in more texts.${colour}`,
    width: 'half',
  } as const;
  return overall.length > 0 && figures.add(figure, cloudChart(overall, chartedClasses(run)));
}

function commonestWords({ run, figures }: RunView, { byClass, sampled, stopwords }: WordProfile): Content {
  const sample = total(sampled) < run.data.rows ? `, in an even sample of ${counted(total(sampled), 'text')}` : '';
  return termLists(figures, run.classes, {
    name: 'commonest-words',
    title: 'Commonest words',
    caption: `Words are ranked by how many of a class’s texts hold them${sample}.${stopwords ? ` ${capitalised(stopwords)} stop words are left out.` : ''}`,
    heading: 'Commonest words in',
    axis: { title: 'Share of texts', format: '~%' },
    byClass: byClass.map((words, label) =>
      words.map(({ word, texts }) => ({
        name: word,
        value: rounded(texts / sampled[label]),
        text: percent(texts / sampled[label]),
      })),
    ),
  });
}

export function theData(view: RunView): Content {
  const profile = view.details?.profile;
  const words = profile?.words;
  return [
    overview(view),
    beside(balance(view), resampled(view), sectionsFor(view.run.data).dataFigure?.(view)),
    profile && beside(lengths(view, profile), words && cloud(view, words)),
    words && view.words.isExclusive && commonestWords(view, words),
    otherColumns(view),
  ];
}
