export { cohirf } from '../methods/centroid/cohirf/cohirf.ts';
export { kMeans } from '../methods/centroid/k-means.ts';
