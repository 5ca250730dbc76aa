export type JsonRecord = Record<string, unknown>;

export function isFields(value: unknown): value is JsonRecord {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** The objects in a list; none if it is no list. */
export const fieldsIn = (list: unknown): JsonRecord[] => (Array.isArray(list) ? list.filter(isFields) : []);

/** How one tool's JSON records are read. Their own fields stay, and the label becomes a plain one beside them. */
interface Adapter {
  /** What was understood, as the end of "Read <file> as". */
  readonly reading: string;
  /** The columns that may hold the text and the label. */
  readonly text?: readonly string[];
  readonly label: readonly string[];
  convert(record: unknown): unknown;
}

/** Gives an adapter if a file's first records are its tool's. */
export type Recogniser = (records: readonly unknown[]) => Adapter | undefined;
