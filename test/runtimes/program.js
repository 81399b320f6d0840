// What Firefox and Deno run. Requests and answers are JSON.

const plain = (value) => (ArrayBuffer.isView(value) ? Array.from(value) : value);

/** Makes the calls on the GPU. A call that fails does not stop the others. */
export async function answer(massif, { data, dims, calls }) {
  const points = { data: Float32Array.from(data), dims };
  const context = massif.createContext();
  const results = {};
  for (const { name, options, rules } of calls) {
    try {
      const result = await massif[name](points, { ...options, backend: 'gpu', context });
      const fields = ['backend', ...rules.map(({ field }) => field)];
      results[name] = Object.fromEntries(fields.map((field) => [field, plain(result[field])]));
    } catch (error) {
      results[name] = { error: String(error) };
    }
  }
  context.destroy();
  return JSON.stringify({ results });
}
