// Prodigy's export: each task has an `answer` of accept, reject or ignore, to a `label` or to the options in `accept`.

import { isFields, type Recogniser } from './adapter.js';

export const prodigy: Recogniser = (records) => {
  const tasks = records.filter(isFields);
  const isAnswered = tasks.every(({ answer }) => ['accept', 'reject', 'ignore'].includes(String(answer)));
  if (tasks.length === 0 || !isAnswered) return undefined;
  const isChoice = tasks.some((task) => Array.isArray(task.accept));
  if (!isChoice && new Set(tasks.map((task) => task.label)).size === 1) {
    return {
      reading: "Prodigy's answers to one question, without those that were ignored",
      label: ['answer'],
      convert: (task) => (isFields(task) && task.answer === 'ignore' ? { ...task, answer: null } : task),
    };
  }
  // A rejected label says only what the class is not.
  return {
    reading: "Prodigy's export, where only an accepted label counts",
    label: ['accepted'],
    convert: (task) =>
      isFields(task)
        ? { ...task, accepted: task.answer === 'accept' ? task[isChoice ? 'accept' : 'label'] : null }
        : task,
  };
};
