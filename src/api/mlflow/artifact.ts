import type { RunSummary } from '../../analysis/run/summary.js';
import { GENERATOR } from '../../report/page/document.js';
import { readIfThere } from '../../support/files.js';
import { hashOf } from '../../support/hash.js';
import type { Messages } from '../../support/messages.js';
import { type Client, MlflowError } from './client.js';
import type { RemoteRun, RemoteRuns } from './remote-runs.js';

const REPORT = 'report.html';
const REPORT_HASH = 'textsweep.reportHash';

/** A run's folder in the store that this server proxies. Undefined if its artifacts are kept anywhere else. */
function proxiedFolder(uri: string, address: string): string | undefined {
  const roots = [
    'mlflow-artifacts:',
    `mlflow-artifacts://${new URL(address).host}`,
    `${address}/api/2.0/mlflow-artifacts/artifacts`,
  ];
  const root = roots.find((start) => uri.startsWith(`${start}/`) && !/^\/\/[^/]/.test(uri.slice(start.length)));
  return root && uri.slice(root.length).split('/').filter(Boolean).map(encodeURIComponent).join('/');
}

/** Uploads the report, unless the server has it as it now is. Returns its name there, or null if it could not be sent. */
export async function sendReport(
  run: RunSummary,
  { client, remote, parent }: { client: Client; remote: RemoteRuns; parent: RemoteRun },
  messages: Messages,
): Promise<string | null> {
  const page = run.report === null ? undefined : readIfThere(run.report);
  // A run's folder can come from anyone, and name any file.
  if (!page?.includes(GENERATOR)) {
    if (parent.tags.has(REPORT_HASH)) return REPORT;
    messages.note(`Run ${run.id} has no report. To add one, give textsweep report ${run.id}, and publish again.`);
    return null;
  }
  const hash = hashOf(page);
  if (parent.tags.get(REPORT_HASH) === hash) return REPORT;
  const folder = proxiedFolder(parent.artifacts, client.settings.address);
  if (folder === undefined) {
    messages.warn(
      `The report of ${run.id} was not sent, since the server does not proxy this experiment's artifacts. ` +
        `Add it with: mlflow artifacts log-artifact --run-id ${parent.id} --local-file ${run.report}`,
    );
    return null;
  }
  try {
    await client.upload(`${folder}/${REPORT}`, Buffer.from(page));
  } catch (error) {
    if (!(error instanceof MlflowError) || error.detail.retryAfter !== undefined) throw error;
    // Asking again would not help, and the scores are worth having without it.
    messages.warn(`The report of ${run.id} was not sent. ${error.message}`);
    return null;
  }
  await remote.write('set-tag', parent, { key: REPORT_HASH, value: hash });
  return REPORT;
}
