export { bisectingKMeans } from '../methods/divisive/bisecting-k-means.ts';
export { depddp } from '../methods/divisive/depddp.ts';
export { divfrp } from '../methods/divisive/divfrp.ts';
export { mcdc } from '../methods/divisive/mcdc.ts';
export { mdh } from '../methods/divisive/mdh.ts';
