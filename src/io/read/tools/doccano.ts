// doccano's older JSON lines, with a record in `annotations` for each label that a user gave. Its newer ones hold a
// plain list, and its CSV joins labels with #, neither of which needs help.

import { fieldsIn, isFields, type Recogniser } from './adapter.js';

export const doccano: Recogniser = (records) => {
  const given = records.filter(isFields).flatMap((record) => ('label' in record ? [] : fieldsIn(record.annotations)));
  if (given.length === 0 || !given.every((one) => 'label' in one && 'user' in one && !('start_offset' in one)))
    return undefined;
  return {
    reading: "doccano's export",
    label: ['label'],
    convert: (record) =>
      isFields(record) && fieldsIn(record.annotations).length > 0
        ? { ...record, label: [...new Set(fieldsIn(record.annotations).map((one) => one.label))] }
        : record,
  };
};
