import type { Page } from './page/document.js';
import { paragraph, quotedHtml } from './page/html.js';
import { answer } from './sections/answer.js';
import { labelsToCheck } from './sections/audit.js';
import { willItHold } from './sections/checks.js';
import { automation } from './sections/confidence.js';
import { theData } from './sections/data.js';
import { whatMattered } from './sections/effects.js';
import { sectionsFor } from './sections/kinds.js';
import { leaderboard } from './sections/leaderboard.js';
import { mistakes } from './sections/mistakes.js';
import { models } from './sections/models.js';
import { outsideCosts } from './sections/outsiders.js';
import { publishedBesideRerun } from './sections/published.js';
import { howToRepeat } from './sections/repeat.js';
import { thresholds } from './sections/thresholds.js';
import { classCount, type StoredRun, viewOf } from './sections/view.js';
import { counted, moment } from './text/format.js';
import { methodParagraph } from './text/method.js';

/** One run's report, in reading order. */
export function runPage(stored: StoredRun): Page {
  const view = viewOf(stored);
  const { run } = view;
  return {
    kind: 'Text classification report',
    title: run.name,
    facts: [
      moment(run.startedAt),
      counted(run.data.rows, 'text'),
      classCount(run),
      counted(run.trials.length, 'trial'),
      ...run.tags.map(quotedHtml),
    ],
    preface: paragraph(run.note),
    sections: [
      { id: 'answer', title: 'The answer', body: answer(view) },
      { id: 'checks', title: 'Will it hold?', body: willItHold(run) },
      { id: 'published', title: 'Published beside rerun', body: publishedBesideRerun(run.published) },
      { id: 'outside', title: 'Outside models: cost and cascade', body: outsideCosts(view) },
      { id: 'leaderboard', title: 'Leaderboard', body: leaderboard(view) },
      { id: 'effects', title: 'What mattered', body: whatMattered(view) },
      { id: 'models', title: 'Each model’s best', body: models(view) },
      { id: 'threshold', title: 'What threshold to set', body: thresholds(view) },
      { id: 'confidence', title: 'How much can be automated', body: automation(view) },
      { id: 'labels', title: 'Label by label', body: sectionsFor(run.data).byLabel?.(view) },
      { id: 'mistakes', title: 'Mistakes', body: mistakes(view) },
      { id: 'audit', title: 'Labels worth checking', body: labelsToCheck(view) },
      { id: 'data', title: 'The data', body: theData(view) },
      { id: 'method', title: 'The method', body: paragraph(methodParagraph(run, view.experiment)) },
      { id: 'repeat', title: 'How to repeat it', body: howToRepeat(view) },
    ],
    figures: view.figures,
  };
}
