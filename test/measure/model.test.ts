import { expect, it } from 'vitest';
import { modelText } from '../../bench/sections/model.ts';

it('models a call as the host’s part, the waits, the transfers and the device’s time', () => {
  const gpu = { host: 100, waits: 4, bytesUp: 2e7, bytesDown: 6e7, device: 5000 };
  const text = modelText([{ title: 'a job', gpu, cpu: { host: 1000 } }], 2);
  expect(text).toMatch(/a job +\| 0.256 s +\| 0.214 s, 1.20× +\| 0.124 s, 2.07× +\| 0.52 s, 0.49×/);
});
