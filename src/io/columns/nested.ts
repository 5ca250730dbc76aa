// Guesses the path to the labels in a column of objects, and to the text and the label of a chat.

import { ID_NAMES, nameKey, nameWords } from '../read/tables/column-names.js';
import type { Table } from '../read/tables/table.js';
import { cellText } from '../read/tables/values.js';
import { fieldsIn, isFields } from '../read/tools/adapter.js';
import { couldBeClasses, hasLabelName } from './guess.js';
import { follow, roleOf, valueIn } from './paths.js';

/** The keys under which an object keeps what it stands for, the likeliest first. */
const NAMING = 'name label labels displayname value values choices title tag term content text parts slug'.split(' ');
const OBJECT = /^[\s[]*\{\s*u?["']/;

function valuesIn({ preview }: Table, column: number): unknown[] {
  return preview.some((row) => OBJECT.test(row[column])) ? preview.map((row) => valueIn(row[column])) : [];
}

/** The steps from these values to plain ones. Undefined if no key stands out, or the objects mark spans of a text. */
function plainSteps(values: readonly unknown[]): string[] | undefined {
  const objects = values.map(valueIn).flat(Infinity).filter(isFields);
  if (objects.length === 0) return [];
  const keys = [...new Set(objects.flatMap(Object.keys))];
  if (keys.some((key) => /^(start|begin|startoffset|startchar|indices)$/.test(nameKey(key)))) return undefined;
  const telling = keys.filter(
    (key) =>
      !ID_NAMES.includes(nameWords(key).at(-1) ?? '') && objects.some((own) => /\p{L}/u.test(cellText(own[key]))),
  );
  const key =
    NAMING.map((usual) => keys.find((own) => nameKey(own) === usual)).find(Boolean) ??
    telling.find((own) => nameWords(own).at(-1) === 'name') ??
    telling.find(hasLabelName) ??
    [telling, keys].find(({ length }) => length === 1)?.[0];
  const rest = key === undefined ? undefined : plainSteps(objects.map((own) => own[key]));
  return key === undefined || key.includes('.') ? undefined : rest && [key, ...rest];
}

const isChat = (value: unknown): boolean =>
  fieldsIn(value).some((turn) => /^(user|human)$/i.test(String(roleOf(turn))));

/** By column, the steps to the labels that its objects name. */
export function labelPaths(table: Table): Map<number, string[]> {
  return new Map(
    table.columns.flatMap((_, column) => {
      const values = valuesIn(table, column);
      const steps = values.some(isChat) ? undefined : plainSteps(values);
      // A list under `choices` is read as a list, since other cells have a lone choice without it.
      return steps?.length && steps.join() !== 'choices' ? [[column, steps] as const] : [];
    }),
  );
}

/** For a chat whose last turn is one of a few answers. The text goes by its speaker, as new chats lack the answer. */
export function chatPaths(table: Table): { text: string; label: string } | undefined {
  for (const [column, name] of table.columns.entries()) {
    const chats = valuesIn(table, column).filter(isChat).map(fieldsIn);
    if (chats.length <= table.preview.length / 2) continue;
    const user = String(chats[0].map(roleOf).find((role) => /^(user|human)$/i.test(String(role))));
    const answerer = chats.map((turns) => roleOf(turns.at(-1))).find((role) => role !== user);
    const pathTo = (role: string): string[] | undefined => {
      const turns = chats.map((own) => fieldsIn(follow(own, [role])).at(-1) ?? {});
      const key = ['content', 'value', 'text', 'parts', 'message'].find((own) => turns.some((turn) => own in turn));
      const rest = key && plainSteps(turns.map((turn) => turn[key]));
      return key && rest ? [role, '-1', key, ...rest] : undefined;
    };
    const [text, label] = [pathTo(user), typeof answerer === 'string' ? pathTo(answerer) : undefined];
    if (!text || !label) continue;
    const answers = new Set(chats.map((turns) => cellText(follow(turns, label))));
    if (couldBeClasses(answers.size, chats.length))
      return { text: [name, ...text].join('.'), label: [name, ...label].join('.') };
  }
  return undefined;
}
