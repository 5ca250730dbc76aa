// From an `llm` trial's options to the question for each row, and from a reply back to classes.

import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Dataset } from '../../data/dataset.js';
import { classesIn } from '../../data/labels.js';
import { HELD_OUT, type Partition, rowsWith, TRAINING } from '../../data/partition.js';
import { LLM_DEFAULTS, type LlmModel } from '../../models/outside.js';
import { InputError } from '../../support/errors.js';
import { reasonOf } from '../../support/files.js';
import { stringAt } from '../../support/strings.js';
import { targetOf } from '../../targets/kinds.js';
import { classFinder, classNamed } from '../answers/answers.js';
import { replyReader } from '../answers/replies.js';
import type { ChatMessage, Question } from './client.js';
import { nearestExamples, randomExamples } from './examples.js';

/** OpenAI takes no longer enum. */
const MAX_ENUM = 1000;

export interface Prompter {
  /** Each class, as the model is told it. */
  readonly names: readonly string[];
  /** One for each row that the partition holds out. */
  questions(partition: Partition): Question[];
  read(reply: string): number[] | undefined;
}

function readPrompt({ prompt, name }: LlmModel, folder: string): string | undefined {
  try {
    return prompt && readFileSync(resolve(folder, prompt), 'utf8').trim();
  } catch (error) {
    throw new InputError(
      `The prompt of ${name} must be a text file, and ${prompt} cannot be read: ${reasonOf(error)}.`,
    );
  }
}

export function prompterFor(model: LlmModel, dataset: Dataset, folder: string, seed: number): Prompter {
  const { isExclusive, kind } = targetOf(dataset);
  const { examples = 0, choose, maxTokens = LLM_DEFAULTS.maxTokens, options = {} } = model;
  const names = dataset.classes.map((name) => dataset.summary.classNames?.[name] ?? name);
  const [byName, byValue] = [classFinder(names), classFinder(dataset.classes)];
  const find = (written: unknown): number | undefined => byName(written) ?? byValue(written);
  const described = new Map(
    Object.entries(model.descriptions ?? {}).map(([name, text]) => [
      classNamed(name, `${model.name} has a description of`, find, names),
      text,
    ]),
  );
  // Naming a class that only test rows have would tell the model of their labels, unless the user knew of it.
  const offered = [...names.keys()].filter((label) => described.has(label) || !dataset.testOnly.includes(label));
  const list = offered
    .map((label) => `- ${[names[label], described.get(label)].filter(Boolean).join(': ')}`)
    .join('\n');
  const key = isExclusive ? 'label' : 'labels';
  const one = { type: 'string', enum: offered.map((label) => names[label]) };
  const properties = { [key]: isExclusive ? one : { type: 'array', items: one } };
  const schema = { type: 'object', properties, required: [key], additionalProperties: false };

  const task = isExclusive
    ? "Classify the user's text into exactly one class."
    : "Give the user's text every class that applies to it, which may be none.";
  const own = readPrompt(model, folder) || task;
  const order = kind === 'ordered' ? ', in order from lowest to highest' : '';
  const template = [
    own,
    !own.includes('{classes}') && `The classes${order}:\n{classes}`,
    `Reply with JSON alone, as in {"${key}": ${isExclusive ? '"<class>"' : '["<class>", "<class>"]'}}.`,
  ]
    .filter(Boolean)
    .join('\n\n');
  // One pass, so that braces in a text are never taken for a placeholder.
  const filled = (text: string): string =>
    template.replace(/\{(text|classes)\}/g, (_, name) => (name === 'text' ? text : list));
  const wrapsText = template.includes('{text}');
  const system: ChatMessage[] = wrapsText ? [] : [{ role: 'system', content: filled('') }];
  const asking = (row: number): ChatMessage => {
    const text = stringAt(dataset.texts, row);
    return { role: 'user', content: wrapsText ? filled(text) : text };
  };
  const shown = (row: number): ChatMessage[] => {
    const labels = classesIn(dataset, dataset.labels[row]).map((label) => names[label]);
    const content = `{"${key}": ${JSON.stringify(isExclusive ? labels[0] : labels)}}`;
    return [asking(row), { role: 'assistant', content }];
  };

  const shared = { model: model.model, wantsScores: isExclusive, maxTokens, options };
  return {
    names,
    read: replyReader(names, find, isExclusive),
    questions(partition) {
      const training = rowsWith(partition, TRAINING);
      const pick = choose === 'nearest' && examples > 0 ? nearestExamples : randomExamples;
      const examplesFor = pick(dataset, training, examples, seed);
      return Array.from(rowsWith(partition, HELD_OUT), (row) => ({
        ...shared,
        schema: offered.length <= MAX_ENUM ? schema : undefined,
        messages: [...system, ...examplesFor(stringAt(dataset.texts, row)).flatMap(shown), asking(row)],
      }));
    },
  };
}
