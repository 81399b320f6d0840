import { fileURLToPath } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { densityPeaks } from '../../src/index.ts';
import { Random } from '../../src/math/random.ts';
import { launchChromium } from '../setup/chromium.ts';
import { type Site, serve } from '../setup/serve.ts';

const DIST = fileURLToPath(new URL('../../dist', import.meta.url));

// The package is loaded as it was built, with no bundler and no import map.
const FILES = {
  '/index.html': `<!doctype html><script type="module">
    import * as massif from '/index.js';
    import { readPoints } from '/io/index.js';
    const settle = (run) => (...args) => run(...args).catch(({ code, message }) => ({ code, message }));
    window.inPage = settle(massif.densityPeaks);
    window.fromFile = settle(async (rows, options) =>
      massif.densityPeaks(await readPoints(new File([rows.join('\\n')], 'points.csv')), options));
    window.inWorker = settle((...args) => new Promise((resolve, reject) => {
      const worker = new Worker('/worker.js', { type: 'module' });
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = reject;
      worker.postMessage(args);
    }));
  </script>`,
  '/worker.js': `import { densityPeaks } from '/index.js';
    onmessage = ({ data }) =>
      densityPeaks(...data).then(postMessage).catch(({ code, message }) => postMessage({ code, message }));`,
};

type Route = 'inPage' | 'inWorker' | 'fromFile';
const OPTIONS = { k: 4, density: 'knn', neighbors: 12 } as const;

function blobs(count: number, dims: number): number[][] {
  const random = new Random(dims);
  const centers = Array.from({ length: OPTIONS.k }, () =>
    Array.from({ length: dims }, () => 100 * random.uniform()),
  );
  return Array.from({ length: count }, (_, row) =>
    centers[row % OPTIONS.k].map((mean) => mean + random.normal()),
  );
}

const cloud = blobs(2000, 3);
let site: Site;

beforeAll(async () => {
  site = await serve(DIST, FILES);
});
afterAll(() => site?.close());

function useBrowser(settings: { webgpu: boolean }) {
  let browser: Browser;
  let page: Page;
  beforeAll(async () => {
    browser = await launchChromium(settings);
    page = await browser.newPage();
    const problems: string[] = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('requestfailed', (request) => problems.push(`${request.url()} did not load`));
    await page.goto(site.url);
    expect(await page.evaluate(() => 'inPage' in window), `dist/ must load. ${problems.join('; ')}`).toBe(
      true,
    );
  });
  afterAll(() => browser?.close());

  return (route: Route, points: number[][], backend: string): Promise<unknown> =>
    page.evaluate(
      async ({ route, points, options }) => {
        const {
          labels = [],
          backend,
          clusterCount,
          code,
          message,
        } = await Reflect.get(window, route)(points, options);
        return message ? { code, message } : { labels: [...labels], backend, clusterCount };
      },
      { route, points, options: { ...OPTIONS, backend } },
    );
}

async function expectedFrom(backend: string, points: number[][]) {
  const { labels } = await densityPeaks(points, { ...OPTIONS, backend: 'cpu' });
  return { labels: [...labels], backend, clusterCount: OPTIONS.k };
}

describe('Chromium with WebGPU', () => {
  const run = useBrowser({ webgpu: true });

  test.each<Route>(['inPage', 'inWorker', 'fromFile'])(
    "gives Node's labels on the GPU: %s",
    async (route) => {
      expect(await run(route, cloud, 'gpu')).toEqual(await expectedFrom('gpu', cloud));
    },
  );

  test.each(['gpu', 'cpu'])("gives Node's labels in 32 dimensions on the %s", async (backend) => {
    const points = blobs(400, 32);
    expect(await run('inPage', points, backend)).toEqual(await expectedFrom(backend, points));
  });
});

describe('Chromium without WebGPU', () => {
  const run = useBrowser({ webgpu: false });

  test.each<Route>(['inPage', 'inWorker'])('falls back to the CPU: %s', async (route) => {
    expect(await run(route, cloud, 'auto')).toEqual(await expectedFrom('cpu', cloud));
  });

  test('says so when the GPU is demanded', async () => {
    expect(await run('inPage', cloud, 'gpu')).toMatchObject({ code: 'NO_GPU' });
  });
});
