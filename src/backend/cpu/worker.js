// A worker thread's whole program, loaded as text. It follows the orders of worker-pool.ts.
const port = globalThis.process?.getBuiltinModule?.('worker_threads').parentPort ?? globalThis;
const instances = new Map();

port.addEventListener('message', ({ data }) => {
  const { id, module, memory, board, thread, setUp, run, count, step } = data;
  Atomics.store(board, thread, 1);
  let outcome = 0;
  try {
    if (module) instances.set(id, new WebAssembly.Instance(module, { env: { memory } }).exports);
    const kernel = instances.get(id);
    // Nothing is touched before a slice is claimed: the job may be long over.
    const claim = () => Atomics.add(board, 0, 1) * step;
    for (let first = claim(); first < count; first = claim()) {
      for (const [name, ...words] of setUp.splice(0)) kernel[name](...words);
      kernel[run](first, Math.min(count, first + step));
    }
  } catch {
    outcome = -1;
  }
  Atomics.store(board, thread, outcome);
  Atomics.notify(board, thread);
});
