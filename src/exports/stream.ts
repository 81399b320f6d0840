export { cafcm } from '../methods/centroid/cafcm/cafcm.ts';
