export { ldpSc } from '../methods/graph/ldp-sc.ts';
export { mDip } from '../methods/graph/m-dip.ts';
