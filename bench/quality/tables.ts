import { pageOf } from '../../scripts/reference.ts';
import { mean, sum } from '../../src/math/statistics.ts';
import { ENTRANTS, MODES, type Mode, UNLIMITED } from './entrants.ts';
import type { Outcomes, Results } from './measure.ts';
import { type LabeledSet, SUITES } from './sets.ts';

const finished = (outcomes: Outcomes, sets: LabeledSet[]): LabeledSet[] =>
  sets.filter(({ name }) => outcomes[name]?.score !== undefined);
const meanScore = (outcomes: Outcomes, sets: LabeledSet[]): number =>
  mean(sets.map(({ name }) => outcomes[name]?.score ?? Number.NaN));
const row = (cells: string[]): string => `| ${cells.join(' | ')} |\n`;

/** A mean over some of the sets says so, beside the default's mean over the same ones. */
function cell(outcomes: Outcomes, sets: LabeledSet[], yardstick?: Outcomes): string {
  const done = finished(outcomes, sets);
  if (done.length === 0) return 'none';
  const score = meanScore(outcomes, done);
  if (done.length === sets.length) return score.toFixed(3);
  const beside = yardstick ? `; ${meanScore(yardstick, done).toFixed(2)}` : '';
  return `*(${score.toFixed(2)} on ${done.length}${beside})*`;
}

function table(results: Results, mode: Mode, sets: LabeledSet[]): string {
  const suites = SUITES.map((name) => sets.filter(({ suite }) => suite === name));
  const rows = ENTRANTS.flatMap(({ name, method }) => {
    const outcomes = results[name]?.[mode];
    if (!outcomes) return [];
    const done = finished(outcomes, sets);
    const isWhole = done.length === sets.length;
    const cells = [
      `[${name === method.definition.name ? `\`${name}\`` : name}](${pageOf(method.definition.name)})`,
      ...suites.map((suite) => cell(outcomes, suite, results.cluster?.[mode])),
      String(done.length),
      UNLIMITED.includes(name) ? 'none' : `${results[name].limit} s`,
      isWhole ? sum(done.map((set) => outcomes[set.name].seconds)).toFixed(1) : '',
    ];
    return { cells, isWhole, score: meanScore(outcomes, done) || 0 };
  }).sort((a, b) => Number(b.isWhole) - Number(a.isWhole) || b.score - a.score);
  const titles = SUITES.map((name, index) => `${name} (${suites[index].length})`);
  const head = [mode, ...titles, `finished, of ${sets.length}`, 'limit', 'seconds'];
  return [head, head.map(() => '---'), ...rows.map(({ cells }) => cells)].map(row).join('');
}

export function tables(results: Results, sets: LabeledSet[]): string {
  return MODES.map((mode) => table(results, mode, sets)).join('\n');
}
