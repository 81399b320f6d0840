export { kMedoids } from '../methods/centroid/k-medoids.ts';
export { accuracy, purity } from '../metrics/accuracy.ts';
export { calinskiHarabasz } from '../metrics/calinski-harabasz.ts';
export { daviesBouldin } from '../metrics/davies-bouldin.ts';
export { dunnIndex } from '../metrics/dunn/dunn-index.ts';
export { normalizedMutualInfo } from '../metrics/normalized-mutual-info.ts';
export { silhouette } from '../metrics/silhouette.ts';
