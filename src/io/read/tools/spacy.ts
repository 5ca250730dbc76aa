// spaCy's examples: `cats` gives every class a 1 or a 0, in a record or in a pair of a text and a record.

import { isFields, type JsonRecord, type Recogniser } from './adapter.js';

const asRecord = (example: unknown): unknown =>
  Array.isArray(example) && typeof example[0] === 'string' && isFields(example[1])
    ? { text: example[0], ...example[1] }
    : example;

const hasCats = (record: unknown): record is JsonRecord & { cats: JsonRecord } =>
  isFields(record) && isFields(record.cats) && !('label' in record);

export const spacy: Recogniser = (examples) => {
  const records = examples.map(asRecord).filter(hasCats);
  const classes = [...new Set(records.flatMap(({ cats }) => Object.keys(cats)))];
  if (records.length < examples.length / 2 || classes.length === 0) return undefined;
  // A lone class is a yes-or-no column as it is.
  if (classes.length === 1) return { reading: "spaCy's examples", label: [`cats.${classes[0]}`], convert: asRecord };
  return {
    reading: "spaCy's examples, whose label is the key of cats that is 1",
    label: ['label'],
    convert(example) {
      const record = asRecord(example);
      if (!hasCats(record)) return record;
      return { ...record, label: Object.keys(record.cats).filter((name) => Number(record.cats[name]) > 0.5) };
    },
  };
};
