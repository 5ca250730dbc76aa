// Hugging Face's datasets keep a ClassLabel column as numbers, with the names in the Parquet or Arrow file's metadata.

import { isFields } from './adapter.js';

/** Its number for a row with no label, as in a test set whose labels are withheld. */
export const UNLABELLED = '-1';

/** What lies beside the rows of a saved data set. */
export const isDescription = (path: string): boolean =>
  /(^|\/)((dataset_(infos?|dict)|state)\.json|cache-\w+\.arrow)$/.test(path);

function namesOf(feature: unknown): string[] | undefined {
  if (Array.isArray(feature)) return namesOf(feature[0]);
  if (!isFields(feature)) return undefined;
  return feature._type === 'ClassLabel' && Array.isArray(feature.names)
    ? feature.names.map(String)
    : namesOf(feature.feature);
}

/** By column, the name of each class number. */
export function classNamesIn(metadata: readonly { key: string; value?: string }[] = []): Map<string, string[]> {
  try {
    const { features } = JSON.parse(metadata.find(({ key }) => key === 'huggingface')?.value ?? '').info;
    return new Map(
      Object.entries(features).flatMap(([column, feature]) => {
        const names = namesOf(feature);
        return names ? [[column, names] as const] : [];
      }),
    );
  } catch {
    return new Map();
  }
}
