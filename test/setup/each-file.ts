import { afterEach, expect } from 'vitest';
import { takeShaderReport } from './shader-watch.ts';

afterEach(async ({ task }) => {
  const { faults, uses } = await takeShaderReport();
  task.meta.shaders = uses;
  expect(faults.join('\n'), 'naga must accept every shader').toBe('');
});
