import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';
import { unpackBundled } from '../../scripts/bundled-chromium.ts';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];
const INSTALLED = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];
// The browser is to talk to the test's own server only.
const OFFLINE_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];
const WEBGPU_FLAGS = [
  '--enable-unsafe-webgpu',
  '--use-webgpu-adapter=swiftshader',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
];

function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  return process.env.MASSIF_CHROMIUM || [...onPath, ...INSTALLED].find(existsSync);
}

/** The one from npm, with the libraries that a bare system lacks. */
function bundledChromium() {
  const folder = unpackBundled('chromium', 'swiftshader.tar', 'al2023.tar');
  return { executablePath: join(folder, 'chromium'), libraries: join(folder, 'lib') };
}

/** A headless Chromium, with WebGPU on its own SwiftShader or with no adapter. */
export function launchChromium({ webgpu }: { webgpu: boolean }): Promise<Browser> {
  const found = findChromium();
  const { executablePath, libraries } = found ? { executablePath: found, libraries: '' } : bundledChromium();
  // The driver that was chosen for Node is not the browser's.
  const { VK_DRIVER_FILES, VK_ICD_FILENAMES, ...inherited } = process.env;
  return chromium.launch({
    executablePath,
    env: { ...inherited, LD_LIBRARY_PATH: libraries },
    args: [...OFFLINE_FLAGS, ...(webgpu ? WEBGPU_FLAGS : ['--disable-gpu'])],
  });
}
