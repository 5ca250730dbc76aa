// Loaded only for a file that needs it. A dynamic import of the package itself loses its names in the bundle.
export { parse } from 'yaml';
