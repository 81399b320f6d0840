import { describeBytes, MassifError } from './errors.ts';

/** The k-d tree packs a row number and an axis into one word. */
export const MAX_POINTS = 2 ** 27;
/** The largest single array that Node and every current browser can allocate. */
export const MAX_ARRAY_BYTES = 2 ** 31 - 2 ** 21;
/** Distances are 32-bit floats in the caller's units, so coordinates must leave them room. */
export const MAX_MAGNITUDE = 1e34;
export const MIN_MAGNITUDE = 1e-30;

/** Refuses an array that cannot be allocated, before any work is spent on filling it. */
export function requireRoom(what: string, bytes: number, advice: string): void {
  if (bytes <= MAX_ARRAY_BYTES) return;
  const sizes = `${describeBytes(bytes)}, and one array holds at most ${describeBytes(MAX_ARRAY_BYTES)}`;
  throw new MassifError('TOO_LARGE', `${what} would take ${sizes}. ${advice}`);
}

/** Refuses, before it starts, work that a method could not finish. `instead` names what can. */
export function refuseAbove(method: string, count: number, limit: number, instead: string): void {
  if (count <= limit) return;
  const problem = `${method} takes at most ${Math.floor(limit)} points like these, and there are ${count}`;
  throw new MassifError('TOO_LARGE', `${problem}. Use ${instead}.`);
}
