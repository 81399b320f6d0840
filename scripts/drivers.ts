import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { unpackBundled } from './bundled-chromium.ts';

type Environment = Record<string, string>;

export interface Driver {
  adapter: string;
  /** What a new process needs in its environment to get this adapter. */
  environment: Environment;
}

const MANIFESTS = '/usr/share/vulkan/icd.d';
// Mesa complains when this is unset.
const QUIET = { XDG_RUNTIME_DIR: process.env.XDG_RUNTIME_DIR ?? tmpdir() };
const PROBE = `
  globalThis.gpu = (await import('webgpu')).create([]);
  const { info } = await gpu.requestAdapter();
  console.log('adapter:', info.device, '(' + info.description + ')');`;

function only(manifest: string): Environment {
  return { VK_DRIVER_FILES: manifest, VK_ICD_FILENAMES: manifest };
}

function lavapipe(): Environment {
  const names = existsSync(MANIFESTS) ? readdirSync(MANIFESTS).filter((name) => name.startsWith('lvp_')) : [];
  if (names.length === 0) throw new Error('lavapipe is not installed: run scripts/install-lavapipe.sh.');
  return only(names.map((name) => join(MANIFESTS, name)).join(delimiter));
}

function swiftshader(): Environment {
  const folder = unpackBundled('swiftshader.tar');
  return {
    ...only(join(folder, 'vk_swiftshader_icd.json')),
    // The folder holds a Vulkan loader too, for machines that have none.
    LD_LIBRARY_PATH: [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter),
  };
}

const DRIVERS = new Map([
  ['lavapipe', { settings: lavapipe, adapterName: /llvmpipe/i }],
  ['swiftshader', { settings: swiftshader, adapterName: /swiftshader/i }],
]);

/** Asks in a new process, since the library path is read only at start-up. */
export function probe(settings: Environment): Driver | undefined {
  const environment = { ...QUIET, ...settings };
  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '--eval', PROBE], {
    cwd: new URL('..', import.meta.url),
    env: { ...process.env, ...environment },
    encoding: 'utf8',
    timeout: 60_000,
  });
  const adapter = /^adapter: (.*)$/m.exec(stdout)?.[1];
  return adapter === undefined ? undefined : { adapter, environment };
}

/** The driver that `MASSIF_DRIVER` names; without it, the machine's own, or else SwiftShader. */
export function chooseDriver(name = process.env.MASSIF_DRIVER): Driver {
  if (!name) return probe({}) ?? chooseDriver('swiftshader');
  const wanted = DRIVERS.get(name);
  if (!wanted) throw new Error(`MASSIF_DRIVER is "${name}": use ${[...DRIVERS.keys()].join(' or ')}.`);
  const driver = probe(wanted.settings());
  if (!driver || !wanted.adapterName.test(driver.adapter)) {
    throw new Error(
      `Asked for ${name}, but got ${driver?.adapter ?? 'no adapter'}: see docs/contributing.md.`,
    );
  }
  return driver;
}

/** Drops what Dawn says about limits each time that it finds an adapter. */
export function withoutDriverNoise(text: string): string {
  return text.replace(/^Warning: max\w+ artificially reduced .*\n?/gm, '');
}
