// Simulates the thresholds that mDip looks up, and rewrites src/methods/graph/m-dip/dip-table.ts. It takes a few minutes:
//   npm run script scripts/dip-table.ts

import { writeFileSync } from 'node:fs';
import { Call } from '../src/backend/call.ts';
import { callOptions } from '../src/define/common-options.ts';
import { resolveOptions } from '../src/define/options.ts';
import { criticalDepth, simulateDips } from '../src/methods/graph/m-dip/dip-simulation.ts';

const NEIGHBORS = 30;
const SIGNIFICANCE = 0.05;
const DIMS = [1, 2, 3, 4, 6, 8, 16];
/** The deepest dip varies less among more points, so those need fewer runs. */
const COLUMNS = [
  { pointCount: 100, simulations: 400 },
  { pointCount: 300, simulations: 400 },
  { pointCount: 1000, simulations: 200 },
  { pointCount: 3000, simulations: 100 },
  { pointCount: 10_000, simulations: 60 },
];

const rows: string[] = [];
for (const dims of DIMS) {
  const depths: number[] = [];
  for (const column of COLUMNS) {
    const model = { ...column, dims, neighbors: NEIGHBORS, seed: 0 };
    const [deepest] = await new Call(resolveOptions('dip-table', callOptions, { backend: 'cpu' })).run(
      { count: model.pointCount, dims },
      (engine) => simulateDips(engine, model),
    );
    depths.push(Number(criticalDepth(deepest, SIGNIFICANCE).toFixed(3)));
  }
  rows.push(`    [${depths.join(', ')}],`);
}

writeFileSync(
  new URL('../src/methods/graph/m-dip/dip-table.ts', import.meta.url),
  `// Written by scripts/dip-table.ts.

/** The depth that uniform points exceed by chance: a row for each of \`dims\`, a column for each of \`sizes\`. */
export const DIP_TABLE = {
  neighbors: ${NEIGHBORS},
  significance: ${SIGNIFICANCE},
  dims: [${DIMS.join(', ')}],
  sizes: [${COLUMNS.map(({ pointCount }) => pointCount).join(', ')}],
  depths: [
${rows.join('\n')}
  ],
};
`,
);
