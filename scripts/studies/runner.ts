import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { parse } from 'yaml';
import type { CompletedTrial, RunSummary } from '../../src/analysis/run/summary.js';

export type Options = Readonly<Record<string, unknown>>;

const fileOf = (study: string): string => `experiments/${study}.yaml`;

const overridesOf = (changes: Options): string[] =>
  Object.entries(changes).flatMap(([path, value]) => ['--set', `${path}=${JSON.stringify(value)}`]);

/** Runs the files in experiments/ through the built command, each variant once, into a folder that it then deletes. */
export class Runner {
  readonly folder = mkdtempSync(join(tmpdir(), 'textsweep-studies-'));
  private readonly runs = new Map<string, RunSummary>();

  constructor(private readonly dataDir: string) {}

  /** `changes` are passed as --set, by path. */
  run(study: string, changes: Options = {}): RunSummary {
    const overrides = overridesOf(changes);
    const key = [study, ...overrides].join(' ');
    const summary = this.runs.get(key) ?? this.spawn([fileOf(study), ...overrides]);
    this.runs.set(key, summary);
    return summary;
  }

  /** Runs a data file with no experiment. */
  runData(path: string, flags: readonly string[], changes: Options = {}): RunSummary {
    return this.spawn([join(this.dataDir, path), ...flags, ...overridesOf(changes)]);
  }

  close(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  private spawn(experiment: readonly string[]): RunSummary {
    const flags = ['--data-dir', this.dataDir, '--results', this.folder, '--no-report', '--no-cache', '--json'];
    const command = ['dist/cli.js', 'run', ...experiment, ...flags];
    const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8', maxBuffer: 2 ** 30 });
    if (status !== 0) throw new Error(stderr);
    const summary: RunSummary = JSON.parse(stdout);
    console.error(`${summary.name}: ${summary.fits.computed} fits in ${summary.seconds.total.toFixed(1)} s`);
    return summary;
  }
}

export const featuresOf = (study: string): Options[] =>
  parse(readFileSync(fileOf(study), 'utf8'), { merge: true }).features;

/** The change that keeps only the study's own features, where its file sweeps others after them. */
export function recipeOnly(study: string): Options {
  const features = featuresOf(study);
  return features.length > 1 ? { features: [features[0]] } : {};
}

/** Best first. */
export function completed(summary: RunSummary): CompletedTrial[] {
  return summary.trials.filter((trial) => trial.status === 'completed').sort((a, b) => a.rank - b.rank);
}

const hasAll = (options: object | null, wanted: Options): boolean =>
  Object.entries(wanted).every(([name, value]) => isDeepStrictEqual((options as Options | null)?.[name], value));

/** The best trial that has these options. */
export function bestWith(summary: RunSummary, model: Options, features: Options = {}): CompletedTrial {
  const trial = completed(summary).find(
    ({ params }) => hasAll(params.model, model) && hasAll(params.features, features),
  );
  if (!trial) throw new Error(`${summary.name} completed no trial with ${JSON.stringify({ ...model, ...features })}.`);
  return trial;
}
