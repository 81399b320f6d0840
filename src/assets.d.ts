/** An AssemblyScript module, compiled, in base64. */
declare module '*.ts?wasm' {
  const base64: string;
  export default base64;
}
