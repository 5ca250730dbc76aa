// Compared runs often share a name, so each is called by what sets it apart from the first.
import type { Change } from '../../analysis/changes.js';
import type { Comparison } from '../../analysis/comparison.js';
import type { RunSummary } from '../../analysis/run/summary.js';
import { formatValue, valueKey } from '../../analysis/run/trial-names.js';

const MAX_SETTINGS = 3;
const MAX_VALUE_LENGTH = 40;
/** These describe a run, and change none of its numbers. */
const DESCRIPTIVE = /^(name|note|tags|explore|report)\b/;

const differs = ({ values }: Change, run: number, other: number): boolean =>
  valueKey(values[run]) !== valueKey(values[other]);

function setting({ path, values }: Change, run: number): string {
  // With one entry under `features`, its index says nothing.
  const name = path.replace(/^features(\[0\])?\./, '');
  if (values[run] === null) return `no ${name}`;
  const given = values[run];
  const value = [...formatValue(Array.isArray(given) && given.length === 1 ? given[0] : given)];
  return `${name}=${value.length > MAX_VALUE_LENGTH ? `${value.slice(0, MAX_VALUE_LENGTH).join('')}…` : value.join('')}`;
}

/** A model that is swapped, added or removed takes its options with it. */
function followsModel(change: Change, changed: readonly Change[]): boolean {
  const entry = change.path.match(/^models\[\d+\]\.(?!type$)/)?.[0];
  return entry !== undefined && changed.some(({ path }) => path === `${entry}type`);
}

/** A setting such as `split.test` is not gone where it has become `split.test.run`. */
const wasReshaped = ({ path, values }: Change, changed: readonly Change[], run: number): boolean =>
  values[run] === null &&
  changed.some((other) => other.path.startsWith(`${path}.`) || path.startsWith(`${other.path}.`));

function settingsOf(run: number, changes: readonly Change[]): string[] {
  const changed = changes.filter((change) => differs(change, run, 0));
  const sharers = (change: Change): number => change.values.filter((_, other) => !differs(change, run, other)).length;
  // The rarest first, so that those that are shown tell it from the other runs too.
  const own = changed
    .filter((change) => !followsModel(change, changed) && !wasReshaped(change, changed, run))
    .sort((a, b) => sharers(a) - sharers(b));
  const shown = own.slice(0, MAX_SETTINGS).map((change) => setting(change, run));
  return own.length > shown.length ? [...shown, `${own.length - shown.length} more`] : shown;
}

/** For each run, a few short phrases. */
export function runLabels(runs: readonly RunSummary[], changes: Comparison['changes']): string[][] {
  const settings = changes.experiment.filter(({ path }) => !DESCRIPTIVE.test(path));
  const [first] = runs;
  return runs.map((run, index) => {
    if (index === 0) return [first.name];
    const own = settingsOf(index, settings);
    const { textsweep } = run.provenance.versions;
    const phrases = [
      ...(run.name === first.name ? [] : [run.name]),
      ...own,
      ...(own.length === 0 && run.data.hash !== first.data.hash ? ['other data'] : []),
      ...(textsweep === first.provenance.versions.textsweep ? [] : [`textsweep ${textsweep}`]),
    ];
    return phrases.length > 0 ? phrases : [`${run.name} again`];
  });
}
