// In multi-label data a row still has one number in `labels`: the index of its set of labels.

/** Each distinct set, as ascending indices into the classes. */
export type LabelSets = readonly (readonly number[])[];

interface Targets {
  readonly classes: readonly string[];
  readonly labelSets?: LabelSets;
}

/** The classes that a value of `labels` stands for. */
export const classesIn = ({ labelSets }: Pick<Targets, 'labelSets'>, label: number): readonly number[] =>
  labelSets ? labelSets[label] : [label];

/** A row's label as users see it: a name, or in multi-label data a list of names. */
export const labelValue = ({ classes, labelSets }: Targets, label: number): string | string[] =>
  labelSets ? labelSets[label].map((own) => classes[own]) : classes[label];

/** For a table. A list is JSON, which no label's own punctuation can confuse. */
export const labelCell = (value: string | readonly string[]): string =>
  typeof value === 'string' ? value : JSON.stringify(value);

/** Numbers sets in the order met. */
export class SetNumbers {
  readonly sets: number[][] = [];
  private readonly numbers = new Map<string, number>();

  of(labels: Iterable<number>): number {
    const set = [...new Set(labels)].sort((a, b) => a - b);
    const key = set.join();
    if (!this.numbers.has(key)) this.numbers.set(key, this.sets.push(set) - 1);
    return this.numbers.get(key) as number;
  }
}

/** For each class, the places in `labels` that have it. */
export function membersOf(labels: Int32Array, labelSets: LabelSets, classCount: number): number[][] {
  const members = Array.from({ length: classCount }, (): number[] => []);
  for (let at = 0; at < labels.length; at++) for (const label of labelSets[labels[at]]) members[label].push(at);
  return members;
}

/** One class for each of `rows` to stratify by: its rarest among those rows, or -1. Other rows have no say. */
export function strataOf(data: Targets & { readonly labels: Int32Array }, rows: Int32Array): Int32Array {
  const { labels, labelSets } = data;
  if (!labelSets) return labels;
  const sizes = new Int32Array(data.classes.length);
  for (const row of rows) for (const label of labelSets[labels[row]]) sizes[label]++;
  const rarer = (rarest: number, label: number): number =>
    rarest < 0 || sizes[label] < sizes[rarest] ? label : rarest;
  return labels.map((set) => labelSets[set].reduce(rarer, -1));
}
