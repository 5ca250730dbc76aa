// What each kind of target is called, and which columns it gets, on pages and in the terminal.
import type { TargetKind } from '../../data/summary.js';
import type { Metric } from '../../metrics/types.js';

const CLASSES = {
  noun: 'class',
  plural: 'classes',
  /** Rows are "in 3 classes". */
  preposition: 'in',
  /** Follows the number of classes, in the method. */
  caveat: '',
  /** What a row has, and what it may not lack. */
  truth: 'label',
  needed: 'text or label',
  /** What a text has whose copies disagree. */
  conflict: 'more than one label',
  /** The rows that a model gets wrong, how it gets them, and what misleading words pull it towards. */
  errors: 'errors',
  wrong: 'wrong',
  wrongAnswer: 'wrong class',
  /** The errors that are shown, as in "its most confident errors", and what follows those words. */
  worst: 'most confident',
  mistakesChosen: '',
  /** The section that has the winner's scores for each. */
  scoresSection: 'models',
  /** How the audit command differs from the report's audit. */
  auditCaveat: 'It also draws on any other built-in finalists, so its figures can differ.',
  /** The chart of each class's rows. */
  sizeChart: { name: 'class-balance', title: 'Class balance' },
  /** A row has one class, so that the data's lengths, words and other columns can be counted class by class. */
  isExclusive: true,
  /** How many of the largest classes the terminal lists scores for. Null lists all, in their order. */
  mostListed: null as number | null,
  /** The metrics in which finalists stand side by side. */
  headlines: ['accuracy', 'f1Macro', 'f1Weighted', 'mcc', 'rocAuc'] as readonly Metric[],
  /** Those that the terminal gives for the winner, beside the run's own. */
  alsoShown: [] as readonly Metric[],
  /** The columns of an audit that say what to change. */
  changes: ['suggested'] as readonly ('suggested' | 'add' | 'remove')[],
};

export type KindWords = Readonly<typeof CLASSES>;

const KIND_WORDS: Readonly<Record<TargetKind, KindWords>> = {
  singleLabel: CLASSES,
  ordered: {
    ...CLASSES,
    caveat: ', which have an order',
    mistakesChosen: ' among the farthest',
    alsoShown: ['quadraticKappa', 'mae', 'accuracy', 'f1Macro'],
    headlines: ['quadraticKappa', 'mae', 'macroMae', 'accuracy', 'f1Macro'],
  },
  multiLabel: {
    noun: 'label',
    plural: 'labels',
    preposition: 'with',
    caveat: ', of which a text can have several',
    truth: 'labels',
    needed: 'text',
    conflict: 'rows with different labels',
    errors: 'rows with an error',
    wrong: 'wrong in at least one label',
    wrongAnswer: 'wrong answer',
    worst: 'worst',
    mistakesChosen:
      ': for each of the labels with the most errors, the lowest-scoring miss and the highest-scoring extra',
    scoresSection: 'labels',
    auditCaveat: '',
    sizeChart: { name: 'rows-by-label', title: 'Rows by label' },
    isExclusive: false,
    mostListed: 30,
    headlines: ['f1Micro', 'f1Macro', 'f1Samples', 'precisionAt1', 'accuracy'],
    alsoShown: [],
    changes: ['add', 'remove'],
  },
};

export const wordsFor = ({ kind }: { readonly kind: TargetKind }): KindWords => KIND_WORDS[kind];
