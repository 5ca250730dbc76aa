// In multi-label data a row still has one number in `labels`: the index of its set of labels.

/** Each distinct set, as ascending indices into the classes. */
export type LabelSets = readonly (readonly number[])[];

/** What the numbers in `labels` stand for: indices into these sets, or without them, classes. */
export interface LabelMeaning {
  readonly labelSets?: LabelSets;
}

export const meaningOf = ({ labelSets }: LabelMeaning): LabelMeaning => (labelSets ? { labelSets } : {});

/** The classes that a value of `labels` stands for. */
export const classesIn = ({ labelSets }: LabelMeaning, label: number): readonly number[] =>
  labelSets ? labelSets[label] : [label];

/** A row's label as users see it: a name, or in multi-label data a list of names. */
export const labelValue = (
  { classes, labelSets }: LabelMeaning & { readonly classes: readonly string[] },
  label: number,
): string | string[] => (labelSets ? labelSets[label].map((own) => classes[own]) : classes[label]);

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
export function membersOf(
  labels: Int32Array,
  target: { readonly count: number; classesIn(label: number): readonly number[] },
): number[][] {
  const members = Array.from({ length: target.count }, (): number[] => []);
  for (let at = 0; at < labels.length; at++) for (const label of target.classesIn(labels[at])) members[label].push(at);
  return members;
}

/** Each class's rows, among those whose entry in `parts` is `part`. */
export function classRowCounts(
  { labels, labelSets, classes }: LabelMeaning & { readonly labels: Int32Array; readonly classes: readonly string[] },
  parts: ArrayLike<number>,
  part: number,
): Int32Array {
  const sizes = new Int32Array(classes.length);
  for (let row = 0; row < parts.length; row++) {
    if (parts[row] !== part) continue;
    if (labelSets) for (const label of labelSets[labels[row]]) sizes[label]++;
    else sizes[labels[row]]++;
  }
  return sizes;
}

/**
 * The same labels among other classes, where class i becomes `places[i]`; -1 takes it out of every set. Data that
 * share `sets` can be compared.
 */
export function relabelled(
  { labels, labelSets }: LabelMeaning & { readonly labels: Int32Array },
  places: readonly number[],
  sets = new SetNumbers(),
): LabelMeaning & { readonly labels: Int32Array } {
  const numbers =
    labelSets?.map((set) => sets.of(set.map((label) => places[label]).filter((place) => place >= 0))) ?? places;
  return { labels: labels.map((label) => numbers[label]), ...(labelSets && { labelSets: sets.sets }) };
}

/** For data from elsewhere: whether every label stands for some of the classes. */
export function areLabelsKnown(labels: Int32Array, { labelSets }: LabelMeaning, classCount: number): boolean {
  const isBelow =
    (count: number) =>
    (label: number): boolean =>
      Number.isInteger(label) && label >= 0 && label < count;
  const isSet = (set: unknown): boolean => Array.isArray(set) && set.every(isBelow(classCount));
  if (labelSets !== undefined && !(Array.isArray(labelSets) && labelSets.every(isSet))) return false;
  return labels.every(isBelow(labelSets?.length ?? classCount));
}
