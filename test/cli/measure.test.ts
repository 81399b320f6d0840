import { expect, it, vi } from 'vitest';
import { cellsOf, emptyReport, isFault, reportText } from '../../src/measure/report.ts';
import { trialsOf } from '../../src/measure/trials.ts';
import { massif } from './support.ts';

const SMALLEST = ['measure', '--points', '2000'];

it('gives the figures of every trial as JSON', async () => {
  const { status, out, error } = await massif([...SMALLEST, '--json']);
  expect([status, error]).toEqual([0, '']);
  const report = JSON.parse(out);
  expect(Object.keys(report)).toEqual(['version', 'adapter', 'platform', 'threads', 'hostClock', 'trials']);
  expect(report.trials).toMatchObject(trialsOf(2000));
  for (const { pointCount, dims, cpu, gpu } of report.trials) {
    expect(gpu.adjustedRandIndex).toBeGreaterThanOrEqual(0.99);
    expect(gpu.waits).toBeGreaterThan(0);
    expect(gpu.bytesUp).toBeGreaterThanOrEqual(4 * pointCount * dims);
    expect(gpu.lead).toBe(cpu / gpu.total);
  }
  const rows =
    /^\| \w+ +\| [\d,]+ × \d+ +(\| [\d.]+ ms +){4}\| \d+ +\| [\d.]+ ms +\| [\d.]+× +\| (identical|agree)/gm;
  expect(reportText(report).match(rows)).toHaveLength(5);
});

it('times the CPU alone where there is no GPU', async () => {
  vi.stubGlobal('navigator', { gpu: { requestAdapter: async () => null } });
  const { status, out } = await massif(SMALLEST);
  expect(status).toBe(0);
  expect(out).toMatch(/^Massif \d.*\nAdapter: none\nPlatform: Node /);
  expect(out.match(/ ms +(\| – +){6}\| no GPU/g)).toHaveLength(5);
});

it('reports a device that fails, and goes on to the next trial', async () => {
  const fail = () => {
    throw new Error('on\n| cue');
  };
  const device = {
    limits: { maxStorageBufferBindingSize: 2 ** 27, maxBufferSize: 2 ** 28 },
    lost: new Promise(() => undefined),
    queue: {},
    createBuffer: fail,
    pushErrorScope: fail,
    destroy: () => undefined,
  };
  vi.stubGlobal('navigator', {
    gpu: { requestAdapter: async () => ({ requestDevice: async () => device }) },
  });
  const { status, out, error } = await massif(SMALLEST);
  expect(status).toBe(1);
  expect(out.match(/ ms +(\| – +){6}\| FAILED: .*on cue/g), out).toHaveLength(5);
  expect(error).toContain('A trial failed');
});

it('takes labels that differ by more than rounding for a fault', () => {
  const outcome = (adjustedRandIndex) => ({
    ...trialsOf(2000)[0],
    gpu: { waits: 1, lead: 1, identical: false, adjustedRandIndex },
  });
  const outcomes = [0.995, 0.9, Number.NaN].map(outcome);
  expect(outcomes.map(isFault)).toEqual([false, true, true]);
  expect(cellsOf(outcomes[0]).at(-1)).toBe('agree, ARI 0.9950');
  expect(reportText({ ...emptyReport(undefined, ''), trials: outcomes })).toContain('DISAGREE, ARI 0.9000');
});

it.each([['--points', '10'], ['--points', 'many'], ['--points', '2000.5'], ['--points'], ['scan.ply']])(
  'refuses %s %s',
  async (...words) => {
    const { status, out, error } = await massif(['measure', ...words]);
    expect([status, out]).toEqual([2, '']);
    expect(error).toContain('points');
  },
);
