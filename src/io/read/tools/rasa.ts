// Rasa's training data, in YAML or in its older Markdown and JSON: examples under each intent.

import { fieldsIn, isFields, type JsonRecord } from './adapter.js';

const YAML_START = /^nlu:\s*(#.*)?$/m;
const HEADING = /^## *([\w-]+):(.*)$/;

export const isRasa = (start: string): boolean =>
  (YAML_START.test(start) && !/^data:/m.test(start)) || /^## *intent:/m.test(start);

/** Without the marks of entities: `[Paris](city)` and `[Paris]{"entity": "city"}` are Paris. */
const plain = (example: string): string =>
  example.replace(/\[([^\]]*)\](\([^)]*\)|\{[^}]*\}|\[\{[^\]]*\}\])/g, '$1').trim();

const bullets = (block: string): string[] =>
  block.split(/\r?\n/).flatMap((line) => /^\s*[-*+] +(.*)/.exec(line)?.[1] ?? []);

/** Each example's text and intent. Throws if the YAML is not valid. */
export async function rasaRows(source: string): Promise<string[][]> {
  if (!YAML_START.test(source)) {
    return source.split(/^(?=##)/m).flatMap((section) => {
      const [, kind, intent] = HEADING.exec(section.split(/\r?\n/)[0]) ?? [];
      return kind === 'intent' ? bullets(section).map((example) => [plain(example), intent.trim()]) : [];
    });
  }
  const { parse } = await import('./yaml.js');
  return fieldsIn((parse(source, { schema: 'failsafe' }) as JsonRecord).nlu).flatMap(({ intent, examples }) => {
    const texts =
      typeof examples === 'string'
        ? bullets(examples)
        : [examples ?? []].flat().map((one) => (isFields(one) ? one.text : one));
    return intent === undefined ? [] : texts.map((text) => [plain(String(text ?? '')), String(intent)]);
  });
}

export function rasaJsonRows({ rasa_nlu_data: data }: JsonRecord): unknown[][] | undefined {
  if (!isFields(data)) return undefined;
  return [['text', 'intent'], ...fieldsIn(data.common_examples).map(({ text, intent }) => [text, intent])];
}
