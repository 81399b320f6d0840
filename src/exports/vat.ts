export { clusivat } from '../methods/vat/clusivat.ts';
export { vat } from '../methods/vat/vat.ts';
