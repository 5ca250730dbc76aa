export { buildDetails } from '../analysis/details/build.js';
export { writeReport } from './write-report.js';
