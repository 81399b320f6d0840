import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { serve } from '../setup/serve.ts';

const DIST = new URL('../../dist/', import.meta.url);
const PROGRAM = new URL('program.js', import.meta.url);
/** A runtime is ended before its test times out, so that it is never left behind. */
export const TIME_LIMIT = 150_000;

// conda-forge's bin/firefox is a script, whose end would leave the browser running.
const PLACES = { deno: 'bin/deno', firefox: 'bin/FirefoxApp/firefox' };

/** From scripts/install-runtimes.sh, or else from the path. */
function find(name: keyof typeof PLACES): string {
  const installed = join(homedir(), '.cache/massif-runtimes', PLACES[name]);
  return existsSync(installed) ? installed : name;
}

async function inFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'massif-runtime-'));
  try {
    return await work(folder);
  } catch (error) {
    if (error.code !== 'ENOENT') throw error;
    throw new Error(`${error.message}: run scripts/install-runtimes.sh.`);
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** Deno gets the build that an import of the package gives it, and no permissions. */
export function inDeno(request: object): Promise<string> {
  return inFolder(async (folder) => {
    const script = join(folder, 'main.js');
    writeFileSync(
      script,
      `import * as massif from '${new URL('node/index.js', DIST)}';
      import { answer } from '${PROGRAM}';
      console.log(await answer(massif, ${JSON.stringify(request)}));`,
    );
    const flags = ['--unstable-webgpu', '--no-config', '--no-remote', '--no-npm', '--no-prompt'];
    const { stdout } = await promisify(execFile)(find('deno'), ['run', ...flags, script], {
      env: { ...process.env, DENO_DIR: folder, DENO_NO_UPDATE_CHECK: '1', DENO_WEBGPU_BACKEND: 'vulkan' },
      maxBuffer: Infinity,
      timeout: TIME_LIMIT,
    });
    return stdout;
  });
}

const PAGE = `<!doctype html><script type="module">
  const run = async () => {
    const [massif, { answer }] = await Promise.all([import('/index.js'), import('/program.js')]);
    return answer(massif, await (await fetch('/request.json')).json());
  };
  const body = await run().catch((error) => JSON.stringify({ error: String(error) }));
  await fetch('/answer', { method: 'POST', body });
</script>`;

/** Its proxy is the test's own server, which forwards nothing, and it looks up no names. */
function firefoxPreferences(site: URL): string {
  const [host, port] = [site.hostname, Number(site.port)];
  return Object.entries({
    'dom.webgpu.enabled': true,
    'gfx.webgpu.ignore-blocklist': true,
    'network.proxy.type': 1,
    'network.proxy.http': host,
    'network.proxy.http_port': port,
    'network.proxy.ssl': host,
    'network.proxy.ssl_port': port,
    'network.proxy.allow_bypass': false,
    'network.proxy.failover_direct': false,
    'network.dns.disabled': true,
    'network.trr.mode': 5,
    'network.captive-portal-service.enabled': false,
    'network.connectivity-service.enabled': false,
    'datareporting.policy.dataSubmissionEnabled': false,
    'datareporting.healthreport.uploadEnabled': false,
  })
    .map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`)
    .join('');
}

export function inFirefox(request: object): Promise<string> {
  return inFolder(async (profile) => {
    const site = await serve(fileURLToPath(DIST), {
      '/index.html': PAGE,
      '/program.js': readFileSync(PROGRAM, 'utf8'),
      '/request.json': JSON.stringify(request),
    });
    writeFileSync(join(profile, 'user.js'), firefoxPreferences(new URL(site.url)));
    const firefox = spawn(find('firefox'), ['--headless', '--no-remote', '--profile', profile, site.url], {
      env: { ...process.env, HOME: profile, MOZ_CRASHREPORTER_DISABLE: '1' },
      stdio: ['ignore', 'ignore', 'pipe'],
      timeout: TIME_LIMIT,
    });
    let log = '';
    firefox.stderr.on('data', (chunk) => {
      log += chunk;
    });
    const ended = once(firefox, 'close');
    try {
      const answer = await Promise.race([site.posted('/answer'), ended]);
      if (typeof answer !== 'string') throw new Error(`Firefox ended without an answer.\n${log}`);
      return answer;
    } finally {
      firefox.kill();
      await ended.finally(site.close);
    }
  });
}
