import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../setup/chromium.ts';
import { serve } from '../setup/serve.ts';

const DEMO = fileURLToPath(new URL('../../demo', import.meta.url));

test('the demo clusters its own scene and a chosen file, and reports a bad file', async () => {
  const outDir = mkdtempSync(join(tmpdir(), 'massif-demo-'));
  onTestFinished(() => rmSync(outDir, { recursive: true }));
  await build({ root: DEMO, configFile: false, logLevel: 'error', build: { outDir } });
  const site = await serve(outDir);
  onTestFinished(site.close);
  const browser = await launchChromium({ webgpu: false });
  onTestFinished(() => browser.close());

  const page = await browser.newPage();
  const status = () => expect.poll(() => page.locator('output').textContent(), { timeout: 60_000 });
  const choose = (text: string) =>
    page.setInputFiles('[name=file]', {
      name: 'points.csv',
      mimeType: 'text/csv',
      buffer: Buffer.from(text),
    });

  await page.goto(site.url);
  await status().toMatch(/\d+ clusters in 20,000 points\n\d+ ms on the CPU/);
  await page.fill('[name=k]', '2');
  await choose('x,y\n0,0\n0,1\n1,0\n9,9\n9,8\n8,9\n');
  await status().toContain('2 clusters in 6 points');
  await choose('');
  await status().toMatch(/empty|no (points|rows|data)/i);
});
