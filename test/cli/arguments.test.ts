import { expect, it } from 'vitest';
import { kebabCase, parseSettings, splitList } from '../../src/cli/arguments.ts';
import { isNumberList } from '../../src/data/rows.ts';
import { choice, custom, flag, integer } from '../../src/define/options.ts';

const schema = {
  minPoints: integer({ help: '' }),
  halo: flag(''),
  order: choice(['1', '2'], { help: '' }),
  centers: custom({ help: '', expects: '', accepts: isNumberList }),
};

it('spells method names in kebab case', () => {
  const names = ['kDpc', 'ldpSc', 'aWard', 'bisectingKMeans'];
  expect(names.map(kebabCase)).toEqual(['k-dpc', 'ldp-sc', 'a-ward', 'bisecting-k-means']);
});

it.each([
  ['minPoints=1e2', { minPoints: 100 }],
  ['min-points=3', { minPoints: 3 }],
  ['minPoints=', { minPoints: '' }],
  ['halo=false', { halo: false }],
  ['order=2', { order: '2' }],
  ['centers=[1,2]', { centers: [1, 2] }],
  ['centers=1,2', { centers: [1, 2] }],
  ['centers=4', { centers: [4] }],
])('parses --set %s by the kind of the option', (setting, options) => {
  expect(parseSettings(schema, [setting])).toEqual(options);
});

it('keeps a quoted comma in a list', () => {
  expect(splitList('a b, "c, d",e')).toEqual(['a b', 'c, d', 'e']);
});
