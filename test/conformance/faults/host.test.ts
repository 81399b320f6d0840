import { describe, expect, it, vi } from 'vitest';
import { defaultContext } from '../../../src/backend/context.ts';
import { Heap } from '../../../src/backend/cpu/heap.ts';
import { createContext, dbscan, densityPeaks, kMeans, nearestNeighbors } from '../../../src/index.ts';
import { uniform } from '../../support/points.ts';
import { all, checkEach, failure } from '../subjects.ts';
import { answerOf, CALLS, indicesBelow } from './calls.ts';

/** The number of reports may follow the clock, so a call that makes fewer is aborted at its last. */
async function expectAborts(call, indicesOf = indicesBelow): Promise<void> {
  let count = 0;
  const answer = answerOf(await call({ onProgress: () => count++ }));
  for (const index of indicesOf(count)) {
    const controller = new AbortController();
    const afterAbort = [];
    let seen = 0;
    const onProgress = (report): void => {
      if (controller.signal.aborted) afterAbort.push(report);
      if (seen++ === index || report.fraction === 1) controller.abort('enough');
    };
    await expect(call({ onProgress, signal: controller.signal }), `at ${index}`).rejects.toMatchObject({
      ...failure('ABORTED'),
      cause: 'enough',
    });
    expect([afterAbort, defaultContext().memory().inUse]).toEqual([[], 0]);
  }
  await expect(call({ signal: AbortSignal.abort() })).rejects.toMatchObject(failure('ABORTED'));
  expect(answerOf(await call({}))).toEqual(answer);
}

/** The allocation of the chosen index asks for more than a WebAssembly memory can grow to. */
async function expectRefusals(call, indicesOf = indicesBelow): Promise<void> {
  const { allocate } = Heap.prototype;
  let [count, refused] = [0, -1];
  vi.spyOn(Heap.prototype, 'allocate').mockImplementation(function (words, ...rest) {
    return allocate.call(this, count++ === refused ? 2 ** 31 : words, ...rest);
  });
  const answer = answerOf(await call({}));
  for (const index of indicesOf(count)) {
    [count, refused] = [0, index];
    await expect(call({}), `at ${index}`).rejects.toMatchObject(failure('OUT_OF_MEMORY', 'could not get'));
  }
  refused = -1;
  expect(answerOf(await call({}))).toEqual(answer);
}

describe('an abort at any progress report', () => {
  checkEach('abort', all, ({ fit, rows }, backend) => expectAborts((options) => fit(backend, rows, options)));
});

describe('a refusal of WebAssembly memory at any allocation', () => {
  it.each(CALLS)('of %s', (_, call) => expectRefusals((options) => call({ ...options, backend: 'cpu' })));
});

describe.each([
  ['nearestNeighbors', (points, options) => nearestNeighbors(points, { neighbors: 8, ...options })],
  ['densityPeaks', (points, options) => densityPeaks(points, { radius: 0.01, k: 5, ...options })],
  ['dbscan', (points, options) => dbscan(points, { radius: 0.005, ...options })],
  ['kMeans', (points, options) => kMeans(points, { k: 40, restarts: 1, maxIterations: 5, ...options })],
])('%s on three threads', (_, method) => {
  const points = uniform(30_000, 2);
  const context = createContext({ threads: 3 });
  const call = (options) => method(points, { backend: 'cpu', context, ...options });
  const someOf = (count) => [0.2, 0.4, 0.6, 0.8].map((share) => Math.floor(share * count));

  it('stops when aborted', () => expectAborts(call, someOf));
  it('survives a refusal of memory', () => expectRefusals(call, someOf));

  it('gives the bits of one thread, also beside a call that takes the threads in turn', async () => {
    const alone = answerOf(await call({ context: createContext({ threads: 1 }) }));
    expect((await Promise.all([call({}), call({})])).map(answerOf)).toEqual([alone, alone]);
  });
});
