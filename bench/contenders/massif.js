// Runs the built package for bench/measure.ts. Plain JavaScript, so that no compiler is measured with it.
import { readFileSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

const { call, options, dims, pointsFile, labelsFile, field, resultFile } = JSON.parse(process.argv[2]);

function read(file, Type) {
  const { buffer, byteOffset, length } = readFileSync(file);
  return new Type(buffer, byteOffset, length / Type.BYTES_PER_ELEMENT);
}

const inputs = [{ data: read(pointsFile, Float32Array), dims }];
if (labelsFile) inputs.push(read(labelsFile, Int32Array));
const { createContext, [call]: method } = await import('massif');
if (!method) throw new Error(`Massif has no export "${call}".`);
const context = createContext();
let result;

async function run() {
  result = undefined;
  const start = performance.now();
  result = await method(...inputs, { ...options, context });
  return (performance.now() - start) / 1000;
}

function save() {
  const values = typeof result === 'number' ? { value: result }[field] : result[field];
  if (values === undefined) throw new Error(`The result of ${call} has no field "${field}".`);
  writeFileSync(resultFile, Float64Array.from(typeof values === 'number' ? [values] : values));
  return 0;
}

try {
  for await (const command of createInterface({ input: process.stdin })) {
    console.log('@done', command === 'run' ? await run() : save());
  }
} catch (error) {
  if (error.code !== 'TOO_LARGE' && error.code !== 'NO_GPU') throw error;
  console.log('@refused', `${error.code}: ${error.message}`);
} finally {
  context.destroy();
}
