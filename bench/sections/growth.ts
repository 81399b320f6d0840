import { describeBytes } from '../../src/data/errors.ts';
import { markdownTable } from '../../src/measure/markdown-table.ts';
import { toSvg } from '../../src/plot/svg.ts';
import { type Entry, type Settings, sizesOf } from '../contest.ts';
import { COLD_NOTE, count, type Section, timeOf } from '../markdown.ts';
import { runJob } from '../run-job.ts';
import { type Chart, growthPlot } from './growth-plot.ts';
import { SWEEPS } from './sweeps.ts';

const SIZES = [1e4, 1e5, 1e6, 1e7];
const PICTURE = 'growth.svg';

function cellOf(entry: Entry | undefined): string {
  return entry?.figures ? `${timeOf(entry)}, ${describeBytes(entry.figures.peakBytes)}` : timeOf(entry);
}

/** Time and memory against the number of points. */
export async function growth(settings: Settings): Promise<Section> {
  const { backends = ['gpu', 'cpu'] } = settings;
  const sizes = sizesOf(SIZES, settings);
  const charts: Chart[] = [];
  const rows: string[][] = [];
  const entries: Entry[] = [];
  for (const job of SWEEPS) {
    const bySize = await runJob({ ...job, sizes }, { ...settings, backends });
    const ran = [...bySize.values()].flat();
    const curves = [...new Set([...backends, ...ran.map(({ name }) => name)])].map((name) => {
      const own = sizes.map((size) => bySize.get(size)?.find((entry) => entry.name === name));
      rows.push([`\`${job.call}\``, name, ...own.map(cellOf)]);
      const marks = own.flatMap((entry, place) =>
        entry?.figures ? { size: sizes[place], ...entry.figures } : [],
      );
      return { name: backends.includes(name) ? `Massif ${name}` : name, marks };
    });
    charts.push({ title: job.call, curves });
    entries.push(...ran);
  }
  const figures = markdownTable(['job', 'contender', ...sizes.map(count)], rows);
  const paragraphs = [
    `![Time against the number of points](${PICTURE})`,
    figures,
    figures.includes('†') && COLD_NOTE,
  ];
  return {
    text: paragraphs.filter(Boolean).join('\n\n'),
    files: { [PICTURE]: await toSvg(growthPlot(charts)) },
    entries,
  };
}
