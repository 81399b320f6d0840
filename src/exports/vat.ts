export { clusivat } from '../methods/vat/clusivat.ts';
export { fensivat } from '../methods/vat/fensivat.ts';
export { vat } from '../methods/vat/vat.ts';
