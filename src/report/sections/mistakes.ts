import type { TrialExplanation } from '../../analysis/details/details.js';
import type { CompletedTrial } from '../../analysis/run/summary.js';
import { total } from '../../support/arrays.js';
import { type Content, folded, type Html, html, paragraph } from '../page/html.js';
import { count, counted, percent } from '../text/format.js';
import { pipelineInWords } from '../text/pipeline.js';
import { sectionsFor } from './kinds.js';
import { namedLabels } from './labels.js';
import { heldOutOf, type RunView } from './view.js';

type ShownMistake = TrialExplanation['mistakes'][number];

const FIRST_MISTAKES = 5;
/** Long texts fill the page sooner, so fewer of them show at first. */
const FIRST_CHARACTERS = 2500;
/** Words that pull less than this share of the strongest stay plain, so that the eye finds those that matter. */
const FAINTEST = 0.2;

function highlighted({ pieces }: ShownMistake): Content {
  const strongest = pieces.reduce((most, { weight }) => Math.max(most, Math.abs(weight)), 0);
  return pieces.map(({ text, weight }) => {
    const pull = Math.abs(weight) / strongest;
    if (!(pull >= FAINTEST)) return text;
    return html`<mark class="${weight > 0 ? 'wrong' : 'right'}" style="--pull:${(0.4 * pull).toFixed(2)}">${text}</mark>`;
  });
}

function nearestRows({ nearest = [] }: ShownMistake, classes: readonly string[]): Content {
  const items = nearest.map(
    ({ label, labels = [label], similarity, text }) =>
      html`<li>${namedLabels(labels.map((own) => classes[own]))} <bdi>${text}</bdi> <small>${similarity.toFixed(2)}</small></li>`,
  );
  return items.length > 0 && html`<ul class="nearest" aria-label="Nearest training rows">${items}</ul>`;
}

function card(mistake: ShownMistake, classes: readonly string[]): Html {
  return html`<div class="mistake">
    <p class="aside">${sectionsFor(mistake).mistake(mistake, classes)} · id&nbsp;<bdi>${mistake.id}</bdi></p>
    <p dir="auto">${highlighted(mistake)}</p>${nearestRows(mistake, classes)}</div>`;
}

function errorCount(trial: CompletedTrial): Content {
  const { breakdown, rows } = heldOutOf(trial);
  if (!breakdown) return false;
  const { rows: all, right } = sectionsFor(breakdown).tally(breakdown);
  const wrong = all - right;
  return `${count(wrong)} of the ${count(all)} ${rows} (${percent(wrong / all)})`;
}

export function mistakes(view: RunView): Content {
  const { run, details, best, words } = view;
  if (!details || !best) return false;
  const explained = view.finalists.flatMap((trial) => {
    const found = details.explanations.find((explanation) => explanation.trial === trial.id)?.mistakes ?? [];
    return found.length > 0 && trial.params.model.type !== 'majority' ? [{ trial, found }] : [];
  });
  const tally = errorCount(best) && `The winner gets ${errorCount(best)} ${words.wrong}.`;
  if (!view.sourceText) return paragraph(tally, 'The texts are not shown, as this report leaves out all source text.');
  if (explained.length === 0) return tally && paragraph(tally);
  const [{ trial, found }, ...others] = explained;
  const cards = (list: readonly ShownMistake[]): Content => list.map((mistake) => card(mistake, run.classes));
  const which = found.some(({ margin }) => margin !== 0) ? words.worst : 'first';
  const whose = trial === best ? `its ${which} errors` : `the ${which} errors of ${pipelineInWords(trial).model}`;
  const hasWeights = explained.some((entry) =>
    entry.found.some(({ pieces }) => pieces.some(({ weight }) => weight !== 0)),
  );
  const usualLength = total(found.flatMap(({ pieces }) => pieces.map(({ text }) => text.length))) / found.length;
  const first = Math.max(2, Math.min(FIRST_MISTAKES, Math.floor(FIRST_CHARACTERS / usualLength)));
  const more = found.slice(first);
  return [
    paragraph(
      tally,
      `These are ${whose}${run.split.testRows > 0 ? ' on the test set' : trial.kind === 'outside' ? ' in the folds' : ' in the first fold'}${words.mistakesChosen}. Read them for wrong labels as well as for blind spots.`,
      details.examples &&
        html`<span class="screen">For examples of any other ${words.noun}, click its name in the winner’s <a href="#${words.scoresSection}">table of scores</a>.</span>`,
      hasWeights &&
        html`Marked words pulled <mark class="wrong">towards the ${words.wrongAnswer}</mark> or <mark class="right">towards the right one</mark>.`,
      explained.some((entry) => entry.found.some(({ nearest }) => nearest)) &&
        'With embeddings, the nearest training rows stand under each mistake, with their labels and cosine similarities.',
    ),
    cards(found.slice(0, first)),
    html`<div class="screen">
      ${more.length > 0 && folded(html`${view.nameOf(trial)} <small>${counted(more.length, 'more mistake')}</small>`, cards(more))}
      ${others.map((other) => folded(html`${view.nameOf(other.trial)} <small>its ${counted(other.found.length, 'worst mistake')}</small>`, cards(other.found)))}
    </div>`,
  ];
}
