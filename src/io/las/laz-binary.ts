/**
 * The WebAssembly of laz-perf (Hobu, Inc., Apache-2.0), which the build turns into a `data:` URL. Left to
 * itself, the library would look for it beside the page, where no bundler puts it.
 */
export const LAZ_BINARY = new URL('../../../node_modules/laz-perf/lib/web/laz-perf.wasm', import.meta.url)
  .href;
