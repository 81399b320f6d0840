export { cut } from '../models/tree.ts';
