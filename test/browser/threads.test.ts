import { fileURLToPath } from 'node:url';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { createContext, densityPeaks } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { launchChromium } from '../setup/chromium.ts';
import { serve } from '../setup/serve.ts';

const DIST = fileURLToPath(new URL('../../dist', import.meta.url));
const ISOLATED = {
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-embedder-policy': 'require-corp',
};
const OPTIONS = { k: 5, radius: 0.2, backend: 'cpu' } as const;
const FIELDS = ['labels', 'density', 'delta', 'parent'];
/** Workers are hired only once there has been enough work, and start late. */
const MOST_CALLS = 300;
const random = new Random(0);
const points = Array.from({ length: 3000 }, () => [random.uniform(), random.uniform(), random.uniform()]);

const FILES = {
  '/index.html': '<!doctype html><script type="module" src="/page.js"></script>',
  '/page.js': `import { createContext, densityPeaks } from '/index.js';
    const seen = { refusals: 0, workerSlices: 0 };
    addEventListener('securitypolicyviolation', () => seen.refusals++);
    // Threads claim slices from a shared counter, so a jump in it is a slice that a worker took.
    const { add } = Atomics;
    const expected = new WeakMap();
    Atomics.add = (board, at, step) => {
      const claimed = add(board, at, step);
      seen.workerSlices += claimed - (expected.get(board) ?? 0);
      expected.set(board, claimed + step);
      return claimed;
    };
    const context = createContext({ threads: 3 });
    window.run = async ({ points, options, fields }) => {
      const result = await densityPeaks(points, { ...options, context });
      return { ...seen, isolated: crossOriginIsolated, values: fields.map((field) => [...result[field]]) };
    };`,
};

let browser: Browser;
let onOneThread: number[][];
beforeAll(async () => {
  browser = await launchChromium({ webgpu: false });
  const result = await densityPeaks(points, { ...OPTIONS, context: createContext({ threads: 1 }) });
  onOneThread = FIELDS.map((field) => [...result[field]]);
});
afterAll(() => browser?.close());

/** Calls again and again, up to the call after the one that makes `sign` positive. Each must give one thread's bits. */
async function callUntil(sign: string, headers: Record<string, string>) {
  const site = await serve(DIST, FILES, headers);
  onTestFinished(site.close);
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(site.url);
  async function call() {
    const job = { points, options: OPTIONS, fields: FIELDS };
    const { values, ...seen } = JSON.parse(
      await page.evaluate((given) => window.run(JSON.parse(given)).then(JSON.stringify), JSON.stringify(job)),
    );
    expect(values).toEqual(onOneThread);
    return seen;
  }
  for (let calls = 0; calls < MOST_CALLS; calls++) if ((await call())[sign] > 0) break;
  return call();
}

test('shares the work with workers in a cross-origin isolated page', async () => {
  const seen = await callUntil('workerSlices', ISOLATED);
  expect(seen).toMatchObject({ isolated: true, refusals: 0 });
  expect(seen.workerSlices).toBeGreaterThan(0);
});

test('works alone where a content security policy forbids workers', async () => {
  const policy = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'none'";
  const seen = await callUntil('refusals', { ...ISOLATED, 'content-security-policy': policy });
  expect(seen).toMatchObject({ isolated: true, workerSlices: 0 });
  expect(seen.refusals).toBeGreaterThan(0);
});
