// Runs a JavaScript contender for bench/runner.ts. Not TypeScript, so that no compiler is measured with it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';

const request = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const { script, call, options, dims, pointsFile, labelsFile, fields, folder } = request;

function read(file, Type) {
  const { buffer, byteOffset, length } = readFileSync(file);
  return new Type(buffer, byteOffset, length / Type.BYTES_PER_ELEMENT);
}

function nested(data) {
  return Array.from({ length: data.length / dims }, (_, row) => [
    ...data.subarray(row * dims, (row + 1) * dims),
  ]);
}

async function serve({ run, takesNestedRows, givesEveryField }) {
  const data = read(pointsFile, Float32Array);
  const inputs = [takesNestedRows ? nested(data) : { data, dims }];
  if (labelsFile) inputs.push(read(labelsFile, Int32Array));
  let result;

  function save(field) {
    const values = typeof result === 'number' ? { value: result }[field] : result[field];
    if (values !== undefined)
      writeFileSync(join(folder, field), Float64Array.from(typeof values === 'number' ? [values] : values));
    else if (givesEveryField) throw new Error(`The result of ${call} has no field "${field}".`);
  }

  for await (const command of createInterface({ input: process.stdin })) {
    const start = performance.now();
    if (command === 'run') {
      result = undefined;
      result = await run(inputs, options, call);
    } else fields.forEach(save);
    console.log('@done', (performance.now() - start) / 1000);
  }
}

try {
  await serve(await import(pathToFileURL(script)));
} catch (error) {
  if (error.code === 'ERR_MODULE_NOT_FOUND') console.log('@missing', error.message);
  else if (['TOO_LARGE', 'NO_GPU'].includes(error.code))
    console.log('@refused', `${error.code}: ${error.message}`);
  else throw error;
}
