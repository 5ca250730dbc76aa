// Guesses that change what the labels are. Each is a set of options, so that a run can store it and `init` can write it.

import { DataOptionError } from '../data/errors.js';
import type { FileOptions } from '../data/options.js';
import type { Messages } from '../support/messages.js';
import { listed, quoted } from '../support/wording.js';
import { hasLabelName, likelyLabels } from './columns/guess.js';
import { chatPaths } from './columns/nested.js';
import {
  combinationWarning,
  faultIn,
  measuresIn,
  otherLists,
  piecesTogether,
  type Rereading,
} from './labels/checks.js';
import type { LabelCodes } from './labels/codes.js';
import { splitLabels } from './labels/lists.js';
import { asksForLists, type ListReading } from './labels/sets.js';
import { repeatsIn } from './labels/votes.js';
import { isDoccano } from './read/folders/annotators.js';
import type { Table } from './read/tables/table.js';
import { EMPTY_LIST } from './read/tables/values.js';
import { guessVoteColumns } from './rows/votes-and-cuts.js';

export class Guesses {
  taken: Partial<FileOptions> = {};

  constructor(
    private readonly given: FileOptions,
    private readonly keepsReading: boolean,
    private readonly messages: Messages,
  ) {}

  get options(): FileOptions {
    return { ...this.given, ...this.taken };
  }

  /** Returns whether the options changed. With `keepsReading`, only options that the user has begun on do. */
  take(rereading: Rereading | undefined): boolean {
    if (!rereading) return false;
    const { sign, options, otherwise } = rereading;
    if (this.keepsReading && !(options.votes && this.given.votes)) {
      const settings = Object.entries(options).map(([option, value]) => `data.${option} to ${JSON.stringify(value)}`);
      this.messages.warn(`${sign} If so, set ${settings.join(' and ')}; ${otherwise}.`);
      return false;
    }
    (rereading.isDoubtful ? this.messages.warn : this.messages.note)(`${sign} They were read so; ${otherwise}.`);
    this.taken = {
      ...this.taken,
      ...options,
      ...(options.labels && { labels: { ...options.labels, ...this.given.labels } }),
    };
    return true;
  }

  /** Checks the labels that came out of `cells`. Returns whether to read them again, and throws if they are no labels. */
  doubt(
    column: string,
    name: string,
    labels: LabelCodes,
    lists: ListReading | undefined,
    cells: readonly string[] = [],
  ): boolean {
    const { given, messages } = this;
    const { unnamed } = labels.found();
    const isTold = given.labelSeparator !== undefined || asksForLists(given) === false;
    const fault = faultIn(unnamed, cells, lists !== undefined);
    const measures = lists ? undefined : measuresIn(unnamed, name);
    const isRefused = fault
      ? !isTold && (lists !== undefined || !this.keepsReading)
      : !this.keepsReading && given.label === undefined;
    const problem = fault ?? measures;
    if (problem && isRefused) throw new DataOptionError(['data', 'label'], `${column} ${problem}`);
    if (problem) messages.warn(`${column} ${problem}`);
    if (problem || isTold || this.taken.labels) return false;
    if (lists)
      return (
        !!lists.separator &&
        this.take(piecesTogether(cells, lists.separator, unnamed, (piece) => labels.rowsWith(piece)))
      );
    const other = otherLists(unnamed);
    const warning = other ? undefined : combinationWarning(unnamed);
    if (warning) messages.warn(warning);
    return this.take(other);
  }
}

const NO_VOTES = 'if they are no votes, set data.votes to false';

export function voteColumnsIn(table: Table, options: FileOptions): Rereading | undefined {
  if (options.label !== undefined || options.votes === false || options.cuts || asksForLists(options)) return undefined;
  const columns = guessVoteColumns(table);
  if (!columns) return undefined;
  const label = columns.map((column) => table.columns[column]);
  const rivals = likelyLabels(table, columns).filter((column) =>
    table.preview.some((row) => row[column] !== table.preview[0][column]),
  );
  if (!options.votes && rivals.some((column) => hasLabelName(table.columns[column]))) return undefined;
  const sign = `The columns ${listed(label, 8)} seem to hold votes, whose majority is the label.`;
  return { sign, options: { label, votes: true }, otherwise: NO_VOTES, isDoubtful: rivals.length > 0 };
}

/** What the lists in the label column are, where they are not a row's several labels. */
export function listsMeaning(
  table: Table,
  column: number,
  options: FileOptions,
  { warn }: Messages,
): Rereading | undefined {
  if (options.votes !== undefined || options.cuts || asksForLists(options) !== undefined) return undefined;
  const [cells, name] = [table.preview.map((row) => row[column]), table.columns[column]];
  const repeats = repeatsIn(cells, name);
  if (repeats === 'other')
    warn(
      `The lists in ${quoted(name)} repeat their labels, as tags for each word do. If they are votes, set data.votes to true; ${NO_VOTES}.`,
    );
  if (repeats === 'votes')
    return {
      sign: `The lists in ${quoted(name)} seem to be votes, whose majority is the label.`,
      options: { votes: true },
      otherwise: NO_VOTES,
    };
  const isUnfinished =
    isDoccano(table) &&
    !options.emptyLabels &&
    cells.includes(EMPTY_LIST) &&
    cells.every((cell) => (splitLabels(cell, null)?.length ?? 0) <= 1);
  if (!isUnfinished) return undefined;
  return {
    sign: "In doccano's export, rows with an empty list seem not to be labelled yet.",
    options: { emptyLabels: 'drop' },
    otherwise: 'if no label applies to them, set data.emptyLabels to keep',
  };
}

/** In a file for fine-tuning, the user's last turn is the text, and the answer is the label. */
export function chatIn(table: Table, options: FileOptions, { note }: Messages): Partial<FileOptions> {
  const holdsLabels = (name: string, column: number): boolean =>
    hasLabelName(name) && table.preview.some((row) => row[column] !== table.preview[0][column] || /^label/i.test(name));
  const chat = options.label === undefined && !table.columns.some(holdsLabels) ? chatPaths(table) : undefined;
  if (!chat) return {};
  const text = options.text ?? chat.text;
  note(
    `Read ${table.name} as chats: the label is ${quoted(chat.label)}, and the text ${listed([text].flat().map(String))}. For others, use --label and --text.`,
  );
  return { text, label: chat.label };
}
