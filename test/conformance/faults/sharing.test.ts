// Calls that share a context, at the same time or one after another.

import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, it, vi } from 'vitest';
import { BACKENDS } from '../../support/engines.ts';
import { FaultyDevice } from '../../support/faulty-device.ts';
import { uniform } from '../../support/points.ts';
import { subjects } from '../subjects.ts';
import { answerOf } from './calls.ts';

function abortedHalfWay() {
  const controller = new AbortController();
  return { signal: controller.signal, onProgress: ({ fraction }) => fraction >= 0.5 && controller.abort() };
}

function failingHalfWay() {
  const onProgress = ({ fraction }): void => {
    if (fraction >= 0.5) throw Object.assign(new Error('The caller failed.'), { code: 'MINE' });
  };
  return { onProgress };
}

const outcomeOf = (call) => call.then(answerOf, ({ code }) => code);

it.each(BACKENDS)(
  'all methods at once on %s give what each gives alone, while others fail',
  async (backend) => {
    const { context, counts, failsAt } = await FaultyDevice.create({ smallWorkOnDevice: true });
    failsAt.allocation = 200;
    const start = (chosen, options) =>
      Promise.all(chosen.map(({ fit, rows }) => outcomeOf(fit(backend, rows, { context, ...options() }))));
    const some = subjects.filter((_, index) => index % 4 === 0);
    const sound = start(subjects, () => ({}));
    // A call that is stopped would never notice that it was refused a buffer, so those start after the refusal.
    if (backend === 'gpu')
      await vi.waitUntil(() => counts.allocation > failsAt.allocation, { interval: 1, timeout: 100_000 });
    const outcomes = await Promise.all([sound, start(some, abortedHalfWay), start(some, failingHalfWay)]);
    const alone = [];
    for (const { usualFit } of subjects) alone.push(answerOf(await usualFit(backend)));
    const expected = [...alone, ...some.map(() => 'ABORTED'), ...some.map(() => 'MINE')];
    // The refused buffer fails the one call that asked for it.
    const victim = outcomes.flat().indexOf('OUT_OF_MEMORY');
    expect(victim >= 0).toBe(backend === 'gpu');
    expect(outcomes.flat()).toEqual(
      expected.map((outcome, index) => (index === victim ? 'OUT_OF_MEMORY' : outcome)),
    );
    expect(context.memory().inUse).toBe(0);
    context.destroy();
  },
);

it('500 mixed runs leave the pool, the heap and the array buffers flat', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const { context, buffers } = await FaultyDevice.create();
  const names =
    'cluster dbscan densityPeaks fensivat gaussianMixture hdbscan kMeans ldpSc skeleton vat'.split(' ');
  const chosen = subjects.filter(({ name }) => names.includes(name));
  const endings = [() => ({}), abortedHalfWay, failingHalfWay, () => ({}), () => ({})];
  // One signal for all, as an app might keep: its listeners must not pile up.
  const { signal } = new AbortController();

  async function usageAfter(rounds: number) {
    for (let round = 0; round < rounds; round++) {
      for (const backend of BACKENDS) {
        for (const [index, { fit }] of chosen.entries()) {
          const points = uniform(100 + 10 * index, 2, round % 5);
          await outcomeOf(fit(backend, points, { context, signal, ...endings[round % 5]() }));
        }
      }
    }
    for (let turn = 0; turn < 3; turn++) {
      collect();
      await new Promise(setImmediate);
    }
    return { ...process.memoryUsage(), pool: context.memory(), buffers: buffers.size };
  }

  const before = await usageAfter(10);
  const after = await usageAfter(25);
  expect([after.pool, after.buffers]).toEqual([{ inUse: 0, idle: before.pool.idle }, before.buffers]);
  // The heap also holds the code that V8 goes on optimising.
  expect(after.heapUsed - before.heapUsed).toBeLessThan(2 ** 21);
  expect(after.arrayBuffers - before.arrayBuffers).toBeLessThan(2 ** 17);
  context.destroy();
});
