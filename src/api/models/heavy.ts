// What a model needs only if it is a run's, has an encoder, or reads its rows with options. It is loaded when asked for.
export { readerOverrides } from '../../experiment/overrides.js';
export { findStored, openSummary } from '../../store/runs.js';
export { encodersFor } from '../serving/encoders.js';
export { modelFromRun } from './export.js';
