/** An AssemblyScript module, compiled by scripts/wasm-plugin.ts. */
declare module '*.ts?wasm' {
  const wasm: import('./backend/cpu/wasm-module.ts').WasmModule;
  export default wasm;
}
