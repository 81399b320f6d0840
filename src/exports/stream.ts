export { cafcm } from '../methods/centroid/cafcm/cafcm.ts';
export { incSivat } from '../methods/stream/inc-sivat/inc-sivat.ts';
export { sdcor } from '../methods/stream/sdcor/sdcor.ts';
export { trajClusivat } from '../methods/vat/traj-clusivat/traj-clusivat.ts';
