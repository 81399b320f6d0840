import source from '../../../shaders/descent-steps.wgsl?steps';
import { defineSteps } from '../columns/step.ts';

/** The steps of the approximate search, which src/stages/approximate puts together. */
export const steps = defineSteps(source);
