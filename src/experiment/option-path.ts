import { InputError } from '../support/errors.js';

/** The way to an option from the top of an experiment, such as ['models', 0, 'C']. */
export type Path = readonly (string | number)[];

/** Where an option was written, such as `spam.yaml:12` or `--set seed=1`; undefined if nowhere. */
export type Locate = (path: Path) => string | undefined;

export interface Issue {
  readonly path: Path;
  readonly message: string;
}

export function formatPath(path: Path): string {
  return path.map((step, index) => (typeof step === 'number' ? `[${step}]` : index ? `.${step}` : step)).join('');
}

const MAX_ISSUES_SHOWN = 10;

/** One error for all the issues, a line each. */
export function issuesError(issues: readonly Issue[], locate: Locate): InputError {
  const lines = issues.map(({ path, message }) => [locate(path), formatPath(path), message].filter(Boolean).join(': '));
  const distinct = [...new Set(lines)];
  const hidden = distinct.length - MAX_ISSUES_SHOWN;
  return new InputError(distinct.slice(0, MAX_ISSUES_SHOWN).join('\n') + (hidden > 0 ? `\n...and ${hidden} more` : ''));
}
