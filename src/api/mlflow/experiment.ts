import * as z from 'zod';
import { InputError } from '../../support/errors.js';
import { quoted } from '../../support/wording.js';
import { allowing, type Client } from './client.js';
import { variable } from './settings.js';

export interface MlflowExperiment {
  readonly id: string;
  readonly name: string;
}

const found = z.object({
  experiment: z.object({ experiment_id: z.string(), name: z.string(), lifecycle_stage: z.string() }),
});
/** MLflow's page then opens on the runs, and not on traces. */
const KIND = { key: 'mlflow.experimentKind', value: 'custom_model_development' };

async function lookUp(
  client: Client,
  endpoint: string,
  query: Record<string, string>,
): Promise<MlflowExperiment | undefined> {
  const answer = await client
    .call(endpoint, new URLSearchParams(query), found)
    .catch(allowing('RESOURCE_DOES_NOT_EXIST'));
  if (!answer) return undefined;
  const { experiment_id: id, name, lifecycle_stage: stage } = answer.experiment;
  if (stage !== 'deleted') return { id, name };
  throw new InputError(
    `The MLflow experiment ${quoted(name)} is deleted. Name another with --experiment, ` +
      `or restore it: mlflow experiments restore --experiment-id ${id}`,
  );
}

/** The experiment that the flag or the environment names. One given by name is made if need be. */
export async function openExperiment(client: Client, given: string | undefined): Promise<MlflowExperiment> {
  const named = given ?? variable('MLFLOW_EXPERIMENT_NAME');
  const id = given === undefined ? variable('MLFLOW_EXPERIMENT_ID') : undefined;
  if (id !== undefined) {
    const experiment = await lookUp(client, 'experiments/get', { experiment_id: id });
    if (experiment && (named ?? experiment.name) === experiment.name) return experiment;
    throw new InputError(
      experiment
        ? 'MLFLOW_EXPERIMENT_ID and MLFLOW_EXPERIMENT_NAME name different experiments. Unset one of them.'
        : `MLFLOW_EXPERIMENT_ID: the server has no experiment ${quoted(id)}. Correct it, or give --experiment.`,
    );
  }
  const name = named ?? 'textsweep';
  const byName = () => lookUp(client, 'experiments/get-by-name', { experiment_name: name });
  const existing = await byName();
  if (existing) return existing;
  // Names are unique, so a repeat cannot make a second one.
  await client.tell('experiments/create', { name, tags: [KIND] }).catch(allowing('RESOURCE_ALREADY_EXISTS'));
  const made = await byName();
  if (made) return made;
  throw new InputError(`The server does not show the experiment ${quoted(name)}. Name another with --experiment.`);
}
