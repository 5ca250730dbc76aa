// Brings MLflow's runs into line with records. The server holds all the state: a run stays RUNNING until it is whole.

import * as z from 'zod';
import { allowing, type Client } from './client.js';
import { batches, type Pair } from './limits.js';
import { type MlflowRun, NOTE, RUN_KEY, TRIAL, USER_TAG } from './records.js';

const DESCRIPTION = 'mlflow.note.content';

const remoteRun = z
  .object({
    info: z.object({ run_id: z.string(), status: z.string(), artifact_uri: z.string().default('') }),
    data: z.object({
      tags: z.array(z.object({ key: z.string(), value: z.string().default('') })),
      params: z.array(z.unknown()).default([]),
    }),
  })
  .transform(({ info, data }) => ({
    id: info.run_id,
    status: info.status,
    artifacts: info.artifact_uri,
    tags: new Map(data.tags.map(({ key, value }) => [key, value])),
    isEmpty: info.status === 'RUNNING' && data.params.length === 0,
  }));
const page = z.object({ runs: z.array(remoteRun).default([]), next_page_token: z.string().optional() });

export type RemoteRun = z.infer<typeof remoteRun>;

/** The MLflow runs of one textsweep run. */
export class RemoteRuns {
  private found: RemoteRun[] = [];
  private mayHaveTwins = false;
  /** The ids of the runs that were made, and of all that were written to. */
  readonly created = new Set<string>();
  readonly changed = new Set<string>();

  constructor(
    private readonly client: Client,
    private readonly experiment: string,
    private readonly key: string,
  ) {}

  async load(): Promise<void> {
    const runs: RemoteRun[] = [];
    const query = {
      experiment_ids: [this.experiment],
      filter: `tags.\`${RUN_KEY}\` = '${this.key}'`,
      max_results: 500,
    };
    let token: string | undefined;
    do {
      const answer = await this.client.call('runs/search', { ...query, page_token: token }, page);
      runs.push(...answer.runs);
      token = answer.next_page_token;
    } while (token);
    this.found = runs.sort((a, b) => Number(a.isEmpty) - Number(b.isEmpty));
  }

  private find(trial: string | undefined): RemoteRun | undefined {
    return this.found.find(({ tags }) => tags.get(TRIAL) === trial);
  }

  /** Finds or makes the record's run, and sends what that lacks. */
  async fill(record: MlflowRun, extraTags: readonly Pair[] = []): Promise<RemoteRun> {
    const run = this.find(record.trial) ?? (await this.create(record, extraTags));
    const wanted = [...record.tags, ...extraTags];
    const tags = wanted.filter(({ key, value }) => run.tags.get(key) !== value);
    const stale = [...run.tags.keys()].filter(
      (key) => (key === NOTE || key.startsWith(USER_TAG)) && !wanted.some((tag) => tag.key === key),
    );
    // A description that was written in MLflow stands until the note changes.
    const note = tags.find(({ key }) => key === NOTE);
    if (note) tags.unshift({ key: DESCRIPTION, value: note.value });
    if (stale.includes(NOTE) && run.tags.get(DESCRIPTION) === run.tags.get(NOTE)) stale.unshift(DESCRIPTION);

    const isWhole = run.status === record.status;
    const { params, metrics } = isWhole ? { params: [], metrics: [] } : record;
    for (const batch of batches({ params, tags, metrics })) await this.write('log-batch', run, batch);
    for (const key of stale) await this.write('delete-tag', run, { key }).catch(allowing('RESOURCE_DOES_NOT_EXIST'));
    if (!isWhole) await this.write('log-inputs', run, { datasets: [{ dataset: record.dataset }] });
    return run;
  }

  async finish(run: RemoteRun, { status, end }: MlflowRun): Promise<void> {
    if (run.status !== status) await this.write('update', run, { status, end_time: end });
  }

  write(action: string, { id }: RemoteRun, body: object): Promise<void> {
    this.changed.add(id);
    return this.client.tell(`runs/${action}`, { run_id: id, ...body });
  }

  /** A create that was given up for lost can still land after its repeat. */
  async removeTwins(): Promise<void> {
    if (this.mayHaveTwins) await this.load();
    for (const run of this.found) {
      if (run.isEmpty && run !== this.find(run.tags.get(TRIAL))) await this.write('delete', run, {});
    }
  }

  /** The one call that is not safe to repeat: it may have worked though its answer was lost. So look first. */
  private async create({ trial, name, start, tags }: MlflowRun, extraTags: readonly Pair[]): Promise<RemoteRun> {
    const identity = [...tags.filter(({ key }) => key === RUN_KEY || key === TRIAL), ...extraTags];
    const body = { experiment_id: this.experiment, run_name: name, start_time: start, tags: identity };
    const run = await this.client.retrying(async (isRepeat) => {
      this.mayHaveTwins ||= isRepeat;
      if (isRepeat) await this.load();
      return this.find(trial) ?? (await this.client.callOnce('runs/create', body, z.object({ run: remoteRun }))).run;
    });
    this.created.add(run.id);
    return run;
  }
}
