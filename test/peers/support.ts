import { spawnSync } from 'node:child_process';

const PRELUDE = 'import json, sys, numpy as np\nglobals().update(json.load(sys.stdin))\n';
const EPILOGUE = '\nprint(json.dumps(answer, default=lambda array: array.tolist()))';

/** Runs a peer's program, which reads `inputs` as JSON and prints JSON. */
export function runPeer(command, flags, inputs, packages) {
  const input = JSON.stringify(inputs, (_, value) => (ArrayBuffer.isView(value) ? Array.from(value) : value));
  const { status, stdout, stderr, error } = spawnSync(command, flags, {
    input,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`${command} failed (it needs Debian's ${packages}):\n${error ?? stderr}`);
  return JSON.parse(stdout);
}

/** Runs Python with each of `inputs` as a variable, and gives what it leaves in `answer`. */
export function python(code, inputs) {
  const command = process.env.MASSIF_PYTHON ?? '/usr/bin/python3';
  return runPeer(command, ['-c', PRELUDE + code + EPILOGUE], inputs, 'python3-sklearn');
}
