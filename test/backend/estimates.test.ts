import { describe, expect, it } from 'vitest';
import { ASSUMED, Chooser, estimate } from '../../src/backend/choice.ts';
import { hostSteps, meetings, nearest, radiusLinks, sampled, walks } from '../../src/backend/workload.ts';

const cloud = (count: number, dims = 3) => ({ count, dims });
const workOf = (points, ...parts) => ({ name: 'work', ...points, parts });
const search = (count: number) => workOf(cloud(count), walks(cloud(count)));
const timesOf = (workload, machine = {}) => estimate(workload, { threads: 4, ...ASSUMED, ...machine });
const device = (delay = ASSUMED.delay) => ({ pace: { delay }, timeWait: async () => undefined });

/** A chooser whose device has the kernels of `workload`, and has shown nothing of its speed. */
function warmFor(workload, threads = 4, runtime = device()): Chooser {
  const chooser = new Chooser(threads);
  chooser.record({ ...workload, isUntimed: true }, 0, runtime);
  return chooser;
}

describe('the estimates', () => {
  it('add the host’s part to both backends', () => {
    const points = cloud(1e6);
    const [plain, burdened] = [search(1e6), workOf(points, walks(points), hostSteps(points, 1000))].map(
      (work) => timesOf(work),
    );
    expect(burdened.cpu - plain.cpu).toBeCloseTo(1000);
    expect(burdened.gpu - plain.gpu).toBeCloseTo(1000);
  });

  it('charge each wait, and each word, to the GPU alone', () => {
    const [plain, more] = [{}, { waits: 10, words: 1e6 }].map((part) =>
      timesOf(workOf(cloud(1), part), { delay: 100 }),
    );
    expect([more.cpu - plain.cpu, Math.round(more.gpu - plain.gpu)]).toEqual([0, 1005]);
  });

  it('give the CPU its shortcuts only where it has them', () => {
    const hasShortcut = ({ kernels, shortcut = kernels }) => shortcut < kernels;
    expect([3, 4].map((dims) => hasShortcut(radiusLinks(cloud(1e6, dims))))).toEqual([true, false]);
    expect([16, 64].map((dims) => hasShortcut(nearest(cloud(1e5, dims), {})))).toEqual([false, true]);
  });

  it('follow sampling and approximation', () => {
    expect(meetings(sampled(cloud(1e6), 1000))).toEqual(meetings(cloud(1000)));
    const [exact, approximate] = [false, true].map((approximate) => nearest(cloud(1e6, 64), { approximate }));
    expect(approximate.kernels).toBeLessThan(exact.kernels / 10);
  });
});

describe('the choice', () => {
  it('takes the GPU for a first call only if that repays starting and compiling', () => {
    expect([2e5, 1e7].map((count) => new Chooser(4).prefersGpu(search(count), false))).toEqual([false, true]);
    expect(warmFor(search(2e5)).prefersGpu(search(2e5), true)).toBe(true);
  });

  it('compiles anew for other columns, another function or a lost device', () => {
    const runtime = device();
    const chooser = warmFor(search(2e5), 4, runtime);
    expect(chooser.prefersGpu({ ...search(2e5), dims: 2 }, true)).toBe(false);
    expect(chooser.prefersGpu({ ...search(2e5), name: 'other' }, true)).toBe(false);
    runtime.loss = new Error('lost');
    expect(chooser.prefersGpu(search(2e5), true)).toBe(false);
  });

  it('needs more work to leave more threads', () => {
    expect([1, 16].map((threads) => warmFor(search(5e4), threads).prefersGpu(search(5e4), true))).toEqual([
      true,
      false,
    ]);
  });

  it('leaves work that is mostly the host’s to the CPU', () => {
    const points = cloud(1e7);
    const workload = workOf(points, walks(points), hostSteps(points, 20_000));
    expect(warmFor(workload).prefersGpu(workload, true)).toBe(false);
  });

  it('goes by the delay of a wait', async () => {
    const chooser = warmFor(search(2e5));
    await chooser.probe(device(100));
    expect([2e5, 1e7].map((count) => chooser.prefersGpu(search(count), true))).toEqual([false, true]);
  });

  it('leaves to the CPU what exceeds one binding', () => {
    expect([2 ** 25, 2 ** 25 + 1].map((count) => new Chooser(4).prefersGpu(search(count), true))).toEqual([
      true,
      false,
    ]);
  });

  it('moves to the GPU once the calls on the CPU have lost what the move costs', () => {
    const [chooser, workload] = [new Chooser(4), search(2e5)];
    const { cpu, gpu } = timesOf(workload);
    let calls = 1;
    for (; calls < 100 && !chooser.prefersGpu(workload, false); calls++) chooser.record(workload, cpu);
    const lost = (calls * (cpu - gpu)) / (ASSUMED.start + ASSUMED.compile);
    expect([lost >= 1, lost < 2]).toEqual([true, true]);
  });
});

describe('a context that has timed whole calls', () => {
  const workload = search(1e7);
  const other = { ...workload, name: 'other' };
  const { cpu, gpu } = timesOf(workload);

  it('leaves a slow device, for other functions too', () => {
    const chooser = new Chooser(4);
    chooser.record(workload, 30 * gpu, device());
    expect([workload, other].map((work) => chooser.prefersGpu(work, true))).toEqual([false, false]);
  });

  it('returns to it if the points prove as hard for the CPU', () => {
    const chooser = new Chooser(4);
    chooser.record(workload, 30 * gpu, device());
    chooser.record(workload, 30 * cpu);
    expect([workload, other].map((work) => chooser.prefersGpu(work, true))).toEqual([true, true]);
  });

  it('gives a fast device smaller work', () => {
    const [chooser, smaller] = [
      new Chooser(4),
      { ...workOf(cloud(1e7), { kernels: 4e9, shortcut: 1.1e9 }), name: 'other' },
    ];
    const first = { ...smaller, isUntimed: true };
    chooser.record(first, 0, device());
    expect(chooser.prefersGpu(smaller, true)).toBe(false);
    chooser.record(workload, gpu / 4, device());
    expect(chooser.prefersGpu(smaller, true)).toBe(true);
  });

  it('is not swayed by one slow call, by compiling, or by a call that is not to be timed', () => {
    const [hiccup, cold, untimed] = [new Chooser(4), new Chooser(4), new Chooser(4)];
    for (const time of [gpu, 100 * gpu]) hiccup.record(workload, time, device());
    cold.record(search(2e5), 2000, device(), true);
    untimed.record({ ...workload, isUntimed: true }, 100 * gpu, device());
    for (const chooser of [hiccup, cold, untimed]) expect(chooser.prefersGpu(workload, true)).toBe(true);
  });
});
