import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { relative } from 'node:path';
import { defineConfig } from 'vitest/config';
import { groupTextsPlugin, TEXTS } from './scripts/group-texts-plugin.ts';
import { stepsPlugin } from './scripts/steps-plugin.ts';
import { wasmPlugin } from './scripts/wasm-plugin.ts';
import { wgslPlugin } from './scripts/wgsl-plugin.ts';

const ENTRIES = {
  index: 'src/index.ts',
  'io/index': 'src/io/index.ts',
  'plot/index': 'src/plot/index.ts',
};
const NODE_ENTRIES = Object.fromEntries(
  Object.entries(ENTRIES).map(([name, file]) => [`node/${name}`, file]),
);
const manifest = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));
const DEPENDENCIES = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });

/** Libraries from devDependencies are built in, so that a browser can load dist/ with no bundler. */
function fileNameOf({ name, facadeModuleId }: { name: string; facadeModuleId?: string | null }): string {
  if (facadeModuleId?.startsWith(TEXTS)) return `${facadeModuleId.slice(1)}.js`;
  // A module from outside src/ would be named by its whole path on this machine.
  const asset = /^(shaders|wasm)\/.*(?=\.ts\?wasm$|\?(raw|steps|kernels)$)|^package(?=\.json$)/.exec(
    relative(import.meta.dirname, facadeModuleId ?? name).replaceAll('\\', '/'),
  );
  // npm would leave a folder called node_modules out of the package.
  return `${asset?.[0] ?? name.replace(/^.*node_modules\//, 'vendor/')}.js`;
}

export default defineConfig({
  plugins: [wasmPlugin(), wgslPlugin(), stepsPlugin(), groupTextsPlugin()],
  build: {
    target: 'es2022',
    minify: false,
    reportCompressedSize: false,
    rolldownOptions: {
      // Compiling AssemblyScript is known to be the slow part of a first build.
      checks: { bundlerTimings: false },
      external: (id) => isBuiltin(id) || DEPENDENCIES.some((name) => `${id}/`.startsWith(`${name}/`)),
    },
  },
  builder: {},
  environments: {
    client: {
      build: {
        license: { fileName: 'vendor/LICENSES.md' },
        lib: { entry: ENTRIES, formats: ['es'] },
        // A file for each module, so that a user's bundler leaves out the methods that are not imported.
        rolldownOptions: {
          output: { preserveModules: true, preserveModulesRoot: 'src', entryFileNames: fileNameOf },
        },
      },
    },
    // A few large files, since loading hundreds of modules takes longer than clustering a small table.
    node: {
      consumer: 'client',
      build: {
        emptyOutDir: false,
        lib: { entry: { ...NODE_ENTRIES, cli: 'src/cli/main.ts' }, formats: ['es'] },
        rolldownOptions: { output: { chunkFileNames: 'node/chunks/[name].js' } },
      },
    },
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/setup/driver.ts', 'test/setup/shader-coverage.ts'],
    setupFiles: 'test/setup/each-file.ts',
    // Dawn crashes in worker threads.
    pool: 'forks',
    maxWorkers: 2,
    // The files of a process share its modules, and so one device and its compiled kernels.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    unstubGlobals: true,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
