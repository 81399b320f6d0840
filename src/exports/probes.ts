export { ldps } from '../methods/peaks/ldps/ldps.ts';
