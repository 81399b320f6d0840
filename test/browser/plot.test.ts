import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { launchChromium } from '../setup/chromium.ts';
import { serve } from '../setup/serve.ts';

const DIST = fileURLToPath(new URL('../../dist', import.meta.url));
const fixture = (name: string) => readFileSync(new URL(`../models/fixtures/${name}`, import.meta.url));
const TITLE = '<b>"fish" & chips</b>\u0001';

const PAGE = `<!doctype html><script type="module">
  import { loadModel, predict } from '/index.js';
  import { scatterPlot, toPng, toSvg } from '/plot/index.js';
  window.draw = async ({ file, points, title }) => {
    const { labels } = await predict(loadModel(Uint8Array.from(file)), points, { backend: 'cpu' });
    const plot = await scatterPlot(points, labels, { title });
    const { width, height } = await createImageBitmap(new Blob([await toPng(plot)]));
    const svg = new DOMParser().parseFromString(await toSvg(plot), 'image/svg+xml');
    const faults = svg.querySelectorAll('parsererror, b').length;
    return { labels: Array.from(labels), width, height, faults, title: svg.title };
  };
</script>`;

it('loads a saved model, and draws pictures that the browser can read', async () => {
  const site = await serve(DIST, { '/index.html': PAGE });
  onTestFinished(site.close);
  const browser = await launchChromium({ webgpu: false });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(site.url);
  const { points, labels } = JSON.parse(fixture('exemplars.json').toString());
  const job = { file: Array.from(fixture('exemplars.massif')), points, title: TITLE };
  expect(await page.evaluate((given) => window.draw(given), job)).toEqual({
    labels,
    width: 960,
    height: 720,
    faults: 0,
    title: TITLE.replace('\u0001', '\ufffd'),
  });
});
