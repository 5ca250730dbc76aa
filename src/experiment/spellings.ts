// To YAML, 01, 1.10 and 1e3 are numbers. As labels, cells or names of columns they are text, and keep their spelling.
import { type Document, isPair, isScalar, type Scalar, visit } from 'yaml';
import type { Path } from './option-path.js';

/** The options that quote the data, by their paths without list indices. */
const QUOTES_DATA =
  /^data\.(path\.)?(labels|where|positive|text|label|id|sheet)\b|^split\.(test\.value|time|group)$|^(explore|slices)$|\.(column|otherwise)$/;

/** The data's 1.0 and +1 are the class 1, and a weight must have its class's very name. */
const WHOLE_NUMBER = /^[+-]?(0|[1-9]\d{0,14})(\.0*)?$/;

/** A scalar's value, or its text if it is a number that would be printed otherwise. */
function asWritten({ value, source, tag }: Scalar): unknown {
  return typeof value === 'number' && tag === undefined && source !== String(value) ? source : value;
}

/** 3.1 and 3.10 are two keys. */
export function isSameKey(one: unknown, other: unknown): boolean {
  return isScalar(one) && isScalar(other) && asWritten(one) === asWritten(other);
}

/** Turns such numbers back into text. `at` is where the document stands in an experiment. */
export function keepSpellings(document: Document, at: Path): void {
  visit(document, {
    Scalar(role, node, ancestors) {
      if (typeof node.value !== 'number') return;
      const keys = ancestors.flatMap((pair) => (isPair(pair) && isScalar(pair.key) ? [pair.key.value] : []));
      const named = [...at, ...keys].map((step, index, all) => (all[index - 1] === 'datasets' ? String(step) : step));
      const path = named.filter((step) => typeof step === 'string' && step !== '<<');
      const isWeighted = role === 'key' && path.at(-1) === 'classWeight';
      const isText = isWeighted
        ? !WHOLE_NUMBER.test(node.source ?? '')
        : QUOTES_DATA.test(path.slice(path[0] === 'datasets' ? 2 : 0).join('.'));
      if (isText) node.value = asWritten(node);
    },
  });
}
