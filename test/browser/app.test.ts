import { describe, expect, test } from 'vitest';
import { agglomerative, choosePeaks, cut, densityPeaks, kMeans } from '../../src/index.ts';
import { readPoints } from '../../src/io/index.ts';
import { Random } from '../../src/math/random.ts';
import { type AppDriver, eventually, useApp, useSite } from './app-driver.ts';

const PALETTE = [0x0072b2, 0xe69f00, 0x009e73, 0xcc79a7, 0x56b4e9];
const SMALL_SCENE = '#example=stream&method=kMeans&options={"k":1,"restarts":1,"backend":"cpu"}';
const PEAKS = { k: 4, density: 'knn' } as const;
const MARKUP = '<img src=x onerror=alert(1)>';

const random = new Random(1);
/** Four blobs in a row, the largest on the left, in map coordinates that 32 bits could not hold. */
const points = [240, 180, 120, 60].flatMap((size, blob) =>
  Array.from({ length: size }, () => [
    5e7 + 12 * blob + random.normal(),
    4e7 + 3 * (blob % 2) + random.normal(),
  ]),
);
const table = [`east,north,${MARKUP}`, ...points.map((point) => `${point},<b>bold</b>`)].join('\n');

const url = useSite();

async function openTable(app: AppDriver): Promise<void> {
  await app.visit(SMALL_SCENE);
  await app.open('blobs.csv', table);
  await app.text('#counts').toContain('600 points');
}

const colorsInView = (app: AppDriver) =>
  eventually(async () => (await app.pixels(PALETTE)).filter(({ count }) => count > 30).length);

describe.each([
  { webgpu: true, backend: 'gpu', renderer: 'WebGPU', adapter: /^WebGPU: / },
  { webgpu: false, backend: 'cpu', renderer: 'canvas', adapter: /^No WebGPU/ },
])('the app, with WebGPU: $webgpu', ({ webgpu, backend, renderer, adapter }) => {
  const current = useApp(url, { webgpu });
  const asked = webgpu ? 'gpu' : 'auto';

  test("runs two methods, cancels a run, follows the decision graph, and exports Node's labels", async () => {
    const app = current();
    const { page } = app;
    await openTable(app);
    await app.text('#adapter').toMatch(adapter);

    await app.run('kMeans', { k: 3, backend: asked });
    await app.text('#backend').toMatch(new RegExp(`^kMeans .* on the ${backend}`, 'i'));
    await colorsInView(app).toBe(3);
    expect(await app.labels()).toEqual([...(await kMeans(points, { k: 3, backend: 'cpu' })).labels]);

    await app.start('kMeans', { k: 50, restarts: 100_000, backend: 'cpu' });
    await page.locator('#progress[value]').waitFor();
    await page.getByRole('button', { name: 'Cancel' }).click();
    await app.text('#message').toBe('Cancelled.');
    await app.text('#headline').toBe('3 clusters');

    await app.run('densityPeaks', { ...PEAKS, backend: asked });
    await app.text('#backend').toMatch(new RegExp(`^densityPeaks .* on the ${backend}`, 'i'));
    await app.text('#timings').toMatch(/density.*parents.*total/);
    await colorsInView(app).toBe(4);
    expect(await page.getAttribute('#view', 'data-renderer')).toBe(renderer);
    const peaks = await densityPeaks(points, { ...PEAKS, backend: 'cpu' });
    expect(await app.labels()).toEqual([...peaks.labels]);

    // Each blob is drawn in its own place, in the colour of its label.
    const drawn = await app.pixels(PALETTE);
    const places = [0, 240, 420, 540].map((row) => drawn[peaks.labels[row]].x);
    for (const blob of [1, 2, 3]) expect(places[blob] - places[blob - 1]).toBeGreaterThan(70);

    const timings = await page.textContent('#timings');

    await page.getByLabel('Peaks').fill('2');
    await colorsInView(app).toBe(2);
    expect(await app.labels()).toEqual([...choosePeaks(peaks, { k: 2 }).labels]);

    // Below the four peaks, and above all other points.
    const graph = page.locator('#graph canvas');
    await graph.dragTo(graph, { sourcePosition: { x: 60, y: 20 }, targetPosition: { x: 50, y: 105 } });
    await app.text('#headline').toBe('4 clusters');
    await colorsInView(app).toBe(4);
    await eventually(() => page.url()).toContain('minDelta');
    expect(await app.labels()).toEqual([...peaks.labels]);

    await graph.click({ position: { x: 180, y: 165 } });
    await app.text('#headline').toBe('5 clusters');
    expect(await page.textContent('#timings')).toBe(timings);
    await page.getByRole('button', { name: 'Undo changes' }).click();
    await app.text('#headline').toBe('4 clusters');
  });

  if (webgpu) {
    test('measures the backends and compares their labels', async () => {
      const app = current();
      await app.visit('measure.html');
      await app.page.getByLabel('Points').selectOption('2000');
      await app.page.getByRole('button', { name: 'Measure' }).click();
      await app.settle();
      const report = await app.page.getByLabel('Report').inputValue();
      expect(report).toMatch(/^Massif \d.*\nAdapter: /);
      expect(report.match(/\| (identical|agree)/g), report).toHaveLength(5);
      expect(report).toMatch(/\| host +\| device +\| waits +\| first +\| lead /);
      await app.page.getByLabel('As JSON').check();
      const { trials } = JSON.parse(await app.page.getByLabel('Report').inputValue());
      expect(trials.filter(({ gpu }) => gpu.waits > 0 && gpu.bytesUp > 0)).toHaveLength(5);
    });

    test('draws in 3-D, and goes on drawing when its device is lost', async () => {
      const app = current();
      await app.page.addInitScript(() => {
        const { requestDevice } = GPUAdapter.prototype;
        GPUAdapter.prototype.requestDevice = async function (descriptor) {
          const device = await requestDevice.call(this, descriptor);
          addEventListener('lose', () => device.destroy());
          return device;
        };
      });
      await app.visit(SMALL_SCENE);
      await app.open(
        'solid.csv',
        ['x,y,z', ...points.map((point) => `${point},${random.normal()}`)].join('\n'),
      );
      await app.run('kMeans', { k: 4, backend: 'cpu' });
      await colorsInView(app).toBe(4);
      const before = await app.pixels(PALETTE.slice(0, 4));

      await app.page.evaluate(() => dispatchEvent(new Event('lose')));
      await app.text('#message').toContain('device was lost');
      await app.page.getByRole('button', { name: 'Close' }).click();
      const after = await app.pixels(PALETTE.slice(0, 4));
      for (const [color, { x }] of after.entries()) expect(Math.abs(x - before[color].x)).toBeLessThan(4);
    });
  }
});

describe('the controls of the app', () => {
  const current = useApp(url, { webgpu: false });

  test('it opens on a clustered scene, fits a phone, and plays a stream', async () => {
    const app = current();
    await app.page.setViewportSize({ width: 360, height: 640 });
    await app.visit();
    await app.text('#headline').toBe('7 clusters');
    expect(await app.page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await app.page.getByLabel('Points', { exact: true }).selectOption('stream');
    await app.text('#backend').toMatch(/^incSivat/);
    await app.text('#headline').toBe('6 clusters');
    expect(await app.page.locator('#vat').isVisible()).toBe(true);
  });

  test('a tree is cut, and the settings go into code and come back from the URL', async () => {
    const app = current();
    const { page } = app;
    await openTable(app);
    await app.run('agglomerative', { k: 4, linkage: 'single' });
    await page.getByLabel('Cut into').fill('2');
    await app.text('#headline').toBe('2 clusters');
    const { tree } = await agglomerative(points, { k: 4, linkage: 'single', backend: 'cpu' });
    const expected = [...cut(tree, { k: 2 }).labels];
    expect(await app.labels()).toEqual(expected);

    await page.getByRole('button', { name: 'Copy as code' }).click();
    expect((await page.inputValue('#code')).split('\n').slice(3, 6)).toEqual([
      "const points = await readPoints('blobs.csv');",
      "const result = await agglomerative(points, { k: 4, linkage: 'single' });",
      'const { labels } = cut(result.tree, { k: 2 });',
    ]);

    await eventually(() => page.url()).toContain('refinement');
    await page.reload();
    await app.text('#message').toContain('settings for blobs.csv');
    await app.open('blobs.csv', table);
    expect(await app.labels()).toEqual(expected);
  });

  test('a link with the deprecated name of an option still sets it', async () => {
    const app = current();
    await app.visit(
      '#example=stream&method=mdh&options={"k":2,"minSize":7,"maxIterations":0,"backend":"cpu"}',
    );
    await eventually(() => decodeURIComponent(app.page.url())).toContain('"minClusterSize":7');
  });

  test('clusters are isolated, columns chosen and shown as text, and a bad file changes nothing', async () => {
    const app = current();
    const { page } = app;
    await openTable(app);
    await app.run('kMeans', { k: 4 });
    await page.getByRole('button', { name: /Cluster \d\s*180/ }).click();
    await colorsInView(app).toBe(1);
    const [{ x }] = await app.pixels([PALETTE[1]]);
    await page.locator('#view').press('Enter');
    await app.text('#cells').toContain(`${MARKUP}<b>bold</b>`);
    await page.locator('#view').press('ArrowRight');
    await eventually(async () => (await app.pixels([PALETTE[1]]))[0].x).toBeGreaterThan(x + 10);

    await page.getByText('Columns: 2 of 3').click();
    await page.getByRole('checkbox', { name: 'north' }).uncheck();
    await page.getByRole('button', { name: 'Apply' }).click();
    await app.text('#axes').toBe('east against the row');
    await app.settle();
    await page.getByLabel('Colour by').selectOption(`column:${MARKUP}`);
    await app.text('#legend').toBe(`${MARKUP}<b>bold</b>`);
    await colorsInView(app).toBe(1);
    await page.getByLabel('Colour by').selectOption('density');
    await app.text('#legend').toMatch(/^density/);
    await colorsInView(app).toBe(0);

    await app.open('cut.ply', 'ply\nformat ascii 1.0\nelement vertex 9\nproperty float x\nend_header\n1\n');
    await app.text('#message').toContain('cut.ply');
    await app.text('#legend').toMatch(/^density/);
    await page.getByLabel('Colour by').selectOption('cluster');
    await colorsInView(app).toBe(4);
    expect(await app.labels()).toHaveLength(600);
  });

  test('the ground of a scan is removed, and the coloured cloud is exported', async () => {
    const app = current();
    const floor = Array.from({ length: 900 }, (_, row) => [
      5e6 + (row % 30),
      Math.floor(row / 30),
      0.01 * random.normal(),
    ]);
    const poles = Array.from({ length: 80 }, (_, row) => [5e6 + 5.001 + 15 * (row % 2), 9, 0.5 + row / 20]);
    const scan = [...floor, ...poles];
    await app.visit(SMALL_SCENE);
    await app.open('scan.csv', ['x,y,z', ...scan].join('\n'));
    await app.run('euclideanClusters', { radius: 1.5 });
    await app.text('#headline').toBe('1 cluster');
    await app.page.getByLabel('Remove the ground').check();
    await app.run('euclideanClusters', { radius: 1.5, tolerance: 0.1 });
    await app.text('#counts').toBe('980 points, 900 ground');

    const cloud = await app.download('Cloud');
    expect([...(await readPoints(cloud)).data]).toEqual(scan.flat());
    const { data } = await readPoints(cloud, { columns: ['cluster', 'red', 'green', 'blue'] });
    expect([...data.subarray(-8)]).toEqual([0, 0x00, 0x72, 0xb2, 1, 0xe6, 0x9f, 0x00]);
  });

  test('uneven ground is followed on request', async () => {
    const app = current();
    const hills = Array.from({ length: 3600 }, (_, row) => [(row % 60) / 3, Math.floor(row / 60) / 3]).map(
      ([x, y]) => [x, y, 0.6 * Math.sin(x / 4) + 0.4 * Math.cos(y / 4)],
    );
    const pole = Array.from({ length: 40 }, (_, row) => [5, 9, 2 + row / 20]);
    await app.visit(SMALL_SCENE);
    await app.open('hills.csv', ['x,y,z', ...hills, ...pole].join('\n'));
    await app.page.getByLabel('Remove the ground').check();
    await app.page.getByLabel('ground', { exact: true }).check();
    await app.run('euclideanClusters', { radius: 1.5 });
    await app.text('#counts').toBe('3,640 points, 3,600 ground');
  });
});
