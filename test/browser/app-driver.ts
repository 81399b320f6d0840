import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { build } from 'vite';
import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { launchChromium } from '../setup/chromium.ts';
import { type Site, serve } from '../setup/serve.ts';

const DEMO = fileURLToPath(new URL('../../demo', import.meta.url));
const PATH = 'some/path/';
const PATIENCE = 100_000;

export const eventually = <Value>(read: () => Value | Promise<Value>) =>
  expect.poll(read, { timeout: PATIENCE, interval: 200 });

/** Builds the app once, and serves it away from the root. */
export function useSite(): () => string {
  const folder = mkdtempSync(join(tmpdir(), 'massif-app-'));
  let site: Site;
  beforeAll(async () => {
    await build({ root: DEMO, logLevel: 'error', build: { outDir: join(folder, PATH) } });
    site = await serve(folder);
  });
  afterAll(() => {
    site?.close();
    rmSync(folder, { recursive: true });
  });
  return () => site.url + PATH;
}

/** Works the page as a user would. Every step waits for a state, never for a time. */
export class AppDriver {
  readonly page: Page;
  private readonly url: string;

  constructor(page: Page, url: string) {
    [this.page, this.url] = [page, url];
  }

  text(selector: string) {
    return eventually(() => this.page.locator(selector).textContent());
  }

  async visit(place = ''): Promise<void> {
    await this.page.goto(this.url + place);
    if (place.startsWith('measure')) return;
    await this.text('#headline').toMatch(/^\d/);
    await this.settle();
  }

  async settle(): Promise<void> {
    await this.page.locator('#activity').waitFor({ state: 'hidden' });
  }

  async open(name: string, contents: string | Buffer): Promise<void> {
    await this.page.setInputFiles('#file', { name, mimeType: 'text/plain', buffer: Buffer.from(contents) });
    await this.settle();
  }

  async start(method: string, options: Record<string, string | number>): Promise<void> {
    const form = this.page.locator('#method-form');
    await form.getByLabel('Method').selectOption(method);
    for (const [name, value] of Object.entries(options)) {
      const control = form.getByLabel(name, { exact: true });
      if (await control.isHidden()) await form.getByText('More options').click();
      if (typeof value === 'string') await control.selectOption(value);
      else await control.fill(String(value));
    }
    await form.getByRole('button', { name: 'Cluster' }).click();
  }

  async run(method: string, options: Record<string, string | number>): Promise<void> {
    await this.start(method, options);
    await this.settle();
    expect(await this.page.textContent('#message')).toBe('');
  }

  async download(button: string): Promise<Buffer> {
    const [download] = await Promise.all([
      this.page.waitForEvent('download'),
      this.page.getByRole('button', { name: button }).click(),
    ]);
    return readFileSync(await download.path());
  }

  async labels(): Promise<number[]> {
    return (await this.download('Labels')).toString().trim().split('\n').slice(1).map(Number);
  }

  /** For each colour, the number of pixels in the view that have it, and their mean distance from its left edge. */
  async pixels(colors: readonly number[]): Promise<{ count: number; x: number }[]> {
    await this.page.locator('#view[aria-busy=false]').waitFor();
    const png = await this.page.locator('#view').screenshot();
    return this.page.evaluate(
      async ({ base64, colors }) => {
        const image = await createImageBitmap(
          new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]),
        );
        const pen = new OffscreenCanvas(image.width, image.height).getContext('2d', {
          willReadFrequently: true,
        });
        if (!pen) throw new Error('There is no 2-D canvas.');
        pen.drawImage(image, 0, 0);
        const { data } = pen.getImageData(0, 0, image.width, image.height);
        const found = colors.map(() => ({ count: 0, x: 0 }));
        for (let at = 0; at < data.length; at += 4) {
          const tally = found[colors.indexOf((data[at] << 16) | (data[at + 1] << 8) | data[at + 2])];
          if (tally) tally.x += (((at / 4) % image.width) - tally.x) / ++tally.count;
        }
        return found;
      },
      { base64: png.toString('base64'), colors },
    );
  }
}

/** A new page for each test, which fails if its console has an error or a request leaves its origin. */
export function useApp(url: () => string, settings: { webgpu: boolean }): () => AppDriver {
  let browser: Browser;
  let app: AppDriver;
  let problems: string[];
  beforeAll(async () => {
    browser = await launchChromium(settings);
  });
  afterAll(() => browser?.close());
  beforeEach(async () => {
    problems = [];
    const page = await browser.newPage({ viewport: { width: 1040, height: 480 }, reducedMotion: 'reduce' });
    page.setDefaultTimeout(PATIENCE);
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
    page.context().on('request', (request) => {
      const { origin, protocol } = new URL(request.url());
      if (protocol !== 'data:' && origin !== new URL(url()).origin)
        problems.push(`A request went to ${origin}`);
    });
    app = new AppDriver(page, url());
  });
  afterEach(async () => {
    await app.page.close();
    expect(problems).toEqual([]);
  });
  return () => app;
}
