import { expect, it } from 'vitest';
import { dunnIndex } from '../../src/index.ts';
import { BACKENDS } from '../support/engines.ts';
import { between, dataset, figures } from './support.ts';

const ofTruth = (rows, options, { truth }) =>
  dunnIndex(rows, truth, { count: 50, refine: false, details: true, ...options });

// A range runs from the exact index, which bounds every estimate, to a tenth above the median of seeds.
figures(
  ofTruth,
  [
    ['fcps/chainlink', {}, { value: '0.3723' }],
    ['fcps/chainlink', { method: 'alpha' }, { value: between(0.3722, 1.1 * 0.3774) }],
    ['fcps/chainlink', { method: 'alphaN' }, { value: between(0.3722, 1.1 * 0.379) }],
    ['fcps/chainlink', { method: 'in', patience: 2 }, { value: between(0.3722, 1.1 * 0.4135) }],
    ['fcps/chainlink', { method: 'in', maxIterations: 120, patience: 120 }, { value: '0.3723' }],
    ['fcps/chainlink', { method: 'qms' }, { value: '0.3737' }],
    ['fcps/chainlink', { method: 'alpha', refine: true }, { value: '0.3723' }],
    ['sipu/unbalance', {}, { value: '0.2403' }],
    ['sipu/unbalance', { method: 'alpha' }, { value: '0.2403' }],
    ['sipu/unbalance', { method: 'i' }, { value: '0.2403' }],
    ['sipu/unbalance', { between: 3, within: 3 }, { value: '1.54' }],
    ['uci/satellite', {}, { value: '0.0387' }],
    ['uci/satellite', { method: 'alphaN' }, { value: between(0.0386, 1.1 * 0.0509) }],
    ['uci/satellite', { method: 'qms' }, { value: '0.0849' }],
    ['uci/satellite', { method: 'beps' }, { value: '0.1000' }],
    ['uci/satellite', { method: 'alpha', refine: true }, { value: between(0.0386, 1.1 * 0.0436) }],
  ],
  { value: ({ value }) => value },
);

it.each(BACKENDS)('gives the 18 indices of iris on %s', async (backend) => {
  const { rows, truth } = dataset('uci/iris');
  const table = [
    ['0.0585', '0.1900', '0.1365'],
    ['1.2657', '4.1124', '2.9532'],
    ['0.4819', '1.5656', '1.1243'],
    ['0.4238', '1.3771', '0.9889'],
    ['0.4494', '1.4600', '1.0485'],
    ['0.5924', '1.9247', '1.3822'],
  ];
  for (const [gap, widths] of table.entries()) {
    for (const [width, figure] of widths.entries()) {
      const value = await dunnIndex(rows, truth, { backend, between: gap + 1, within: width + 1 });
      expect(value.toFixed(4)).toBe(figure);
    }
  }
});
