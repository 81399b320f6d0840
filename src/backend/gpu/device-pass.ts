import { definePass, type Engine, type Twins } from '../engine.ts';

function needsDevice(): never {
  throw new Error('Only the GPU backend has this pass.');
}

/** A pass whose caller has made sure of the GPU backend. */
// @__NO_SIDE_EFFECTS__
export function devicePass<Inputs extends unknown[], Output>(
  name: string | undefined,
  gpu: Twins<Inputs, Output>['gpu'],
): (engine: Engine, ...inputs: Inputs) => Promise<Output> {
  return definePass<Inputs, Output>(name, { gpu, cpu: needsDevice });
}
