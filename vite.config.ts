import { defineConfig } from 'vitest/config';
import { wasmPlugin } from './scripts/wasm-plugin.ts';

export default defineConfig({
  plugins: [wasmPlugin()],
  test: {
    // Dawn crashes in worker threads.
    pool: 'forks',
    testTimeout: 120_000,
  },
});
