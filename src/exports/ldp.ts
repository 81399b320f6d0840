export { corespect } from '../methods/graph/corespect/corespect.ts';
export { ldpSc } from '../methods/graph/ldp-sc.ts';
export { mDip } from '../methods/graph/m-dip.ts';
