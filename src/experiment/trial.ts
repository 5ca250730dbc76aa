import type { FeatureOptions, Resampling } from '../features/options.js';
import type { OutsideModel } from '../models/outside.js';
import type { ModelOptions } from '../models/registry.js';

/** One point of the grid: every option, with defaults filled in and values as the file wrote them. */
export interface TrialParams {
  readonly features: FeatureOptions;
  readonly resampling: Resampling;
  readonly model: ModelOptions;
}

/** A model that is not ours makes its own features. */
export interface OutsideParams {
  readonly features: null;
  readonly resampling: Resampling;
  readonly model: OutsideModel;
}

/** Each model's best trial, combined. Its features and resampling are its members'. */
export interface EnsembleParams {
  readonly features: null;
  readonly resampling: null;
  readonly model: { readonly type: 'ensemble'; readonly method: 'vote' | 'stack'; readonly members: readonly string[] };
}

export type AnyParams = TrialParams | OutsideParams | EnsembleParams;

export const isFitted = (params: AnyParams): params is TrialParams => params.features !== null;
export const isEnsemble = (params: AnyParams): params is EnsembleParams => params.model.type === 'ensemble';
export const isOutside = (params: AnyParams): params is OutsideParams => !isFitted(params) && !isEnsemble(params);

export type TrialKind = 'fitted' | 'outside' | 'ensemble';

export const kindOf = (params: AnyParams): TrialKind =>
  isFitted(params) ? 'fitted' : isEnsemble(params) ? 'ensemble' : 'outside';

/** What a trial's model goes by: its type, or for an outside model its name. */
export const familyOf = (params: AnyParams): string => (isOutside(params) ? params.model.name : params.model.type);
