import { beforeEach, describe, expect, it, vi } from 'vitest';
import { Call } from '../../../src/backend/call.ts';
import { FaultyDevice } from '../../support/faulty-device.ts';
import { failure, subjects } from '../subjects.ts';
import { answerOf, CALLS, indicesBelow } from './calls.ts';

const FAULTS = [
  { title: 'device lost', event: 'submit', code: 'DEVICE_LOST', words: 'was lost' },
  { title: 'allocation refused', event: 'allocation', code: 'OUT_OF_MEMORY', words: 'out of memory' },
];

/** Left to itself, `auto` would keep calls as small as these on the CPU. */
beforeEach(() => {
  const { chooseGpu } = Call.prototype;
  vi.spyOn(Call.prototype, 'chooseGpu').mockImplementation(function (workload) {
    return this.backend === 'auto' ? this.context.runtime() : chooseGpu.call(this, workload);
  });
});

async function onSoundDevice(call) {
  const { context, counts } = await FaultyDevice.create();
  const answer = answerOf(await call({ context, backend: 'gpu' }));
  context.destroy();
  return { answer, counts };
}

/** Runs `check` on a device that fails at the event of that index, and sees that it leaves no buffer. */
async function withFault(event: string, index: number, check): Promise<void> {
  const { context, failsAt, buffers } = await FaultyDevice.create();
  failsAt[event] = index;
  await check(context);
  expect(context.memory().inUse).toBe(0);
  context.destroy();
  expect(buffers.size).toBe(0);
}

describe.each(FAULTS)('$title', ({ event, code, words }) => {
  it.each(CALLS)(`at any ${event} of %s is an error, and the next call works`, async (_, call) => {
    const { answer, counts } = await onSoundDevice(call);
    expect(counts[event]).toBeGreaterThan(0);
    const indices = indicesBelow(counts[event]);
    for (const index of indices) {
      await withFault(event, index, async (context) => {
        await expect(call({ context, backend: 'gpu' }), `at ${index}`).rejects.toMatchObject(
          failure(code, words),
        );
        // A buffer that was refused must not wait in the pool for the next call.
        if (event === 'allocation') expect(answerOf(await call({ context, backend: 'gpu' }))).toEqual(answer);
      });
    }
    expect((await onSoundDevice(call)).answer).toEqual(answer);
  });

  // The later the fault, the more there is that a second attempt could wrongly inherit.
  it.each(subjects)(
    `at the last ${event} of $name gives, under auto, the CPU's result and a warning`,
    async (subject) => {
      const call = ({ backend, ...options }) => subject.fit(backend, subject.rows, options);
      const { counts } = await onSoundDevice(call);
      await withFault(event, counts[event] - 1, async (context) => {
        const fractions = [];
        const result = await call({
          context,
          backend: 'auto',
          onProgress: ({ fraction }) => fractions.push(fraction),
        });
        const onCpu = await subject.usualFit('cpu');
        expect(answerOf(result)).toEqual(answerOf(onCpu));
        expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
        // Some methods do all the work of so few points on the host.
        const excuses = counts[event] > 0 ? [expect.stringContaining(words)] : [];
        expect(result.warnings.filter((warning) => !onCpu.warnings.includes(warning))).toEqual(excuses);
        expect(result.backend).toBe(counts[event] > 0 ? 'cpu' : 'gpu');
      });
    },
  );
});
