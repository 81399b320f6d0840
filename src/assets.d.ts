/** An AssemblyScript module, compiled by scripts/wasm-plugin.ts. */
declare module '*.ts?wasm' {
  const wasm: import('./backend/cpu/wasm-module.ts').WasmModule;
  export default wasm;
}

/** A WGSL file of steps with its CPU twin, compiled by scripts/steps-plugin.ts. */
declare module '*.wgsl?steps' {
  const source: import('./backend/columns/step.ts').StepSource;
  export default source;
}

/** The same without a twin, for steps whose work the CPU does in another way. */
declare module '*.wgsl?kernels' {
  const source: import('./backend/columns/step.ts').StepSource;
  export default source;
}
