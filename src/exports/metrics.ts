export { accuracy, purity } from '../metrics/accuracy.ts';
export { normalizedMutualInfo } from '../metrics/normalized-mutual-info.ts';
