// The values that flags can take, apart from the verbs, so that --help loads little.
export { METRICS } from '../metrics/table.js';
export { TABLE_FORMATS } from '../store/table-formats.js';
