import { expect, it } from 'vitest';
import { noiseFilter } from '../../src/cli/supervisor.ts';

const NOISE =
  'error: XDG_RUNTIME_DIR is invalid\nWarning: vkCreateInstance failed\n    at Check (Error.cpp:106)\n\n';
const REAL = 'massif: Bad.\n 50%\rTypeError: broken\n    at run (run.js:1)\nError: Vulkan is out of memory';

it('withholds the noise and passes the rest, wherever the stream is cut', () => {
  const stream = NOISE + REAL;
  for (let cut = 1; cut < stream.length; cut++) {
    let passed = '';
    const filter = noiseFilter((text) => {
      passed += text;
    });
    filter.write(stream.slice(0, cut));
    filter.write(stream.slice(cut));
    expect([filter.end(), passed]).toEqual([NOISE, REAL]);
  }
});
