// Copies stored runs to an MLflow server.

import { dirname } from 'node:path';
import type { RunSummary } from '../../analysis/run/summary.js';
import { InputError } from '../../support/errors.js';
import { type Listeners, type MessageLists, Messages } from '../../support/messages.js';
import { counted } from '../../support/wording.js';
import { openSuite, openSummary } from '../stored/runs.js';
import { sendReport } from './artifact.js';
import { Client } from './client.js';
import { type MlflowExperiment, openExperiment } from './experiment.js';
import { recordsOf } from './records.js';
import { RemoteRuns } from './remote-runs.js';
import { readMlflowSettings } from './settings.js';

interface PublishRequest extends Listeners {
  readonly results: string;
  /** The server's address. Default: MLFLOW_TRACKING_URI. */
  readonly mlflow?: string;
  /** The MLflow experiment's name. */
  readonly experiment?: string;
  /** false keeps reports off the server. */
  readonly report?: boolean;
  readonly onPublished?: (run: PublishedRun) => void;
}

export interface PublishedRun {
  readonly id: string;
  /** The parent's id in MLflow, and its page. */
  readonly mlflowRunId: string;
  readonly url: string;
  readonly trials: number;
  /** MLflow runs, the parent among them. */
  readonly created: number;
  readonly updated: number;
  /** The artifact's name. */
  readonly report: string | null;
}

interface Publication extends MessageLists {
  readonly server: string;
  readonly experiment: MlflowExperiment;
  readonly runs: readonly PublishedRun[];
}

interface Chosen {
  readonly run: RunSummary;
  readonly suite?: string;
}

function chooseRuns(references: readonly string[], results: string, messages: Messages): Chosen[] {
  const chosen = references.flatMap((reference): Chosen[] => {
    const suite = openSuite(results, reference);
    if (!suite) return [{ run: openSummary(results, reference) }];
    return suite.runs.flatMap(({ id, dataset }) => {
      if (id !== null) return { run: openSummary(dirname(suite.dir), id), suite: suite.id };
      messages.warn(`Suite ${suite.id} has no run of ${dataset} to publish.`);
      return [];
    });
  });
  const running = chosen.find(({ run }) => run.status === 'running');
  if (running) throw new InputError(`Run ${running.run.id} is still running. Publish it when it has ended.`);
  return [...new Map(chosen.map((own) => [own.run.dir, own])).values()];
}

/** Sends only what the server lacks, so the same call finishes one that was interrupted. */
export async function publishRuns(references: readonly string[], request: PublishRequest): Promise<Publication> {
  const messages = new Messages(request);
  const client = new Client(readMlflowSettings(request.mlflow), messages.status);
  const server = client.settings.address;
  const chosen = chooseRuns(references, request.results, messages);
  const experiment = await openExperiment(client, request.experiment);
  const runs: PublishedRun[] = [];
  for (const { run, suite } of chosen) {
    const records = recordsOf(run, suite, messages.warn);
    const trials = records.children.length;
    const remote = new RemoteRuns(client, experiment.id, records.parent.key);
    await remote.load();
    const parent = await remote.fill(records.parent);
    if (parent.status === 'RUNNING') messages.status(`Sending ${run.id}: ${counted(trials, 'trial')}.`);
    for (const child of records.children) {
      await remote.finish(await remote.fill(child, [{ key: 'mlflow.parentRunId', value: parent.id }]), child);
    }
    const report = request.report === false ? null : await sendReport(run, { client, remote, parent }, messages);
    await remote.finish(parent, records.parent);
    await remote.removeTwins();
    const published = {
      id: run.id,
      mlflowRunId: parent.id,
      url: `${server}/#/experiments/${experiment.id}/runs/${parent.id}`,
      trials,
      created: remote.created.size,
      updated: [...remote.changed].filter((id) => !remote.created.has(id)).length,
      report,
    };
    runs.push(published);
    request.onPublished?.(published);
  }
  return { server, experiment, runs, ...messages.lists() };
}
