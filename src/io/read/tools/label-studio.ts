// Label Studio's JSON: a task holds its `data` and `annotations`, each with a result for every control that was used.

import { fieldsIn, isFields, type JsonRecord, type Recogniser } from './adapter.js';

const annotationsOf = (task: JsonRecord): JsonRecord[] =>
  fieldsIn(task.annotations ?? task.completions).filter((annotation) => !annotation.was_cancelled);

/** A taxonomy's choice is a path, whose last step is the class. */
function choiceIn({ value }: JsonRecord): unknown {
  if (!isFields(value) || 'start' in value) return undefined;
  const choices = Array.isArray(value.taxonomy) ? value.taxonomy.map((path) => [path].flat().at(-1)) : value.choices;
  return Array.isArray(choices) ? choices.toSorted() : value.rating;
}

/** The choice of the ground truth, else of the most annotators; none if they are evenly divided. */
function agreed(task: JsonRecord, control: string): unknown {
  const all = annotationsOf(task);
  const trusted = all.some((one) => one.ground_truth) ? all.filter((one) => one.ground_truth) : all;
  const votes = new Map<string, number>();
  for (const result of trusted.flatMap((one) => fieldsIn(one.result))) {
    const choice = String(result.from_name) === control ? JSON.stringify(choiceIn(result)) : undefined;
    if (choice) votes.set(choice, (votes.get(choice) ?? 0) + 1);
  }
  const [first, second] = [...votes].sort((a, b) => b[1] - a[1]);
  return first && first[1] !== second?.[1] ? JSON.parse(first[0]) : null;
}

export const labelStudio: Recogniser = (records) => {
  const tasks = records.filter(isFields).filter((task) => isFields(task.data));
  const results = tasks.flatMap(annotationsOf).flatMap((annotation) => fieldsIn(annotation.result));
  const controls = [
    ...new Set(results.flatMap((result) => (choiceIn(result) === undefined ? [] : String(result.from_name)))),
  ];
  if (controls.length === 0) return undefined;
  return {
    reading: "Label Studio's export, with the choice that most annotators made",
    text: [...new Set(tasks.flatMap((task) => Object.keys(task.data as JsonRecord)))].map((key) => `data.${key}`),
    label: controls.map((control) => `choices.${control}`),
    convert: (task) =>
      isFields(task)
        ? { ...task, choices: Object.fromEntries(controls.map((name) => [name, agreed(task, name)])) }
        : task,
  };
};
