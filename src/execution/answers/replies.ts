// The classes in an LLM's reply, which may wrap them in thinking, JSON, Markdown or a sentence.

import { splitLabels } from '../../io/labels/lists.js';
import { isMapping } from '../../support/mapping.js';
import type { ClassFinder } from './answers.js';

/** Where JSON keeps the answer: in a reply, and in the APIs' own wrapping. */
const ANSWER_KEYS = /^(labels?|class(ification)?|category|prediction|answer|message|content|parts|text)$/i;
const NEGATION = /(\b(not|no|non|never|neither|nor)|n['’]t)[\s-]+((an?|the|about|very|really)\s+)?[*"'`]*$/i;
/** Scripts without case are often written without spaces, so only these continue a word. */
const WORD = '[\\p{Lu}\\p{Ll}\\p{N}_]';

function unwrapped(value: unknown): unknown {
  if (Array.isArray(value)) {
    const items = value.filter((item) => !isMapping(item) || !/reasoning|thinking/.test(String(item.type)));
    return items.flatMap(unwrapped);
  }
  if (isMapping(value)) {
    const keys = Object.keys(value).filter((key) => !/reason|expla|thought|confiden|score|prob/i.test(key));
    const key = keys.find((own) => ANSWER_KEYS.test(own)) ?? (keys.length === 1 ? keys[0] : undefined);
    return key === undefined ? JSON.stringify(value, keys) : unwrapped(value[key]);
  }
  if (typeof value !== 'string') return value;
  const text = value
    .replace(/^.*<\/think(ing)?>|<think(ing)?>.*$/s, '')
    .replace(/```(json)?/g, '')
    .trim();
  try {
    return /^[[{"]/.test(text) ? unwrapped(JSON.parse(text)) : text;
  } catch {
    return text;
  }
}

/** Gives undefined for a reply that names no class, or several where a row has one. */
export function replyReader(
  classes: readonly string[],
  findClass: ClassFinder,
  isExclusive: boolean,
  separator: string | null = ',',
): (reply: string) => number[] | undefined {
  const wordsOf = (name: string): string => name.toLowerCase().replace(/[\s_-]+/g, ' ');
  const byWords = new Map(classes.map((name, label) => [wordsOf(name), label]));
  // A class such as "a" or "no" is also a word of any sentence, so it must stand alone.
  const patterns = [...byWords.keys()]
    .filter((name) => !/^[a-z]{0,2}$/.test(name.trim()))
    .sort((a, b) => b.length - a.length)
    .map((name) => name.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&').replaceAll(' ', '[\\s_-]+'));
  const mention = new RegExp(`(?<!${WORD}-?|\\d[.,])(?:${patterns.join('|') || '(?!)'})(?!-?${WORD}|[.,]\\d)`, 'giu');

  const alone = (text: string): number | undefined => {
    const bare = text.replace(/^[\w\s*]{1,30}:|^[\s*_#"'`]+|[\s*_"'`.!]+$/g, '').replace(/^[\s*_"'`]+/, '');
    return findClass(text) ?? findClass(text.replace(/^'/, '')) ?? findClass(bare) ?? byWords.get(wordsOf(bare));
  };
  const classIn = (text: string): number | undefined => {
    const found = alone(text) ?? alone(text.split('\n')[0]);
    if (found !== undefined) return found;
    const mentions = [...text.matchAll(mention)].filter(({ index }) => !NEGATION.test(text.slice(0, index).slice(-40)));
    const named = new Set(mentions.map(([name]) => byWords.get(wordsOf(name))));
    return named.size === 1 ? [...named][0] : undefined;
  };
  return (reply) => {
    const exact = findClass(reply);
    if (exact !== undefined) return [exact];
    const value = unwrapped(reply);
    const parts = [value].flat().map(String);
    const names = isExclusive
      ? parts
      : parts.flatMap((part) => (alone(part) === undefined ? (splitLabels(part, separator) ?? []) : part));
    const labels = [...new Set(names.map(isExclusive ? classIn : alone))];
    return labels.every((label) => label !== undefined) && (!isExclusive || labels.length === 1) ? labels : undefined;
  };
}
