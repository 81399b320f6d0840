import { adapterLine, cellsOf, emptyReport, HEADINGS, reportText } from '../../src/measure/report.ts';
import { trialsOf } from '../../src/measure/trials.ts';
import { ask } from '../client.ts';
import { copyFrom, create, find } from '../dom.ts';
import { perform, type Watchers } from '../panels/activity.ts';

const table = find('tbody', 'results');
const text = find('textarea', 'report');
const asJson = find('input', 'json');
const found = ask('adapter', null).then((adapter) => emptyReport(adapter, navigator.userAgent));

async function show(): Promise<void> {
  const report = await found;
  const rows = report.trials.map((outcome) => cellsOf(outcome).map((cell) => create('td', {}, cell)));
  table.replaceChildren(...rows.map((cells) => create('tr', {}, ...cells)));
  text.value = asJson.checked ? JSON.stringify(report, null, 2) : reportText(report);
}

async function measureAll(watchers: Watchers): Promise<void> {
  const outcomes = (await found).trials;
  outcomes.length = 0;
  find('section', 'outcome').hidden = false;
  await show();
  const trials = trialsOf(Number(find('select', 'size').value));
  for (const [index, trial] of trials.entries()) {
    const onProgress = ({ stage }: { stage: string }): void =>
      watchers.onProgress({
        stage: `${trial.method} on the ${stage.toUpperCase()}`,
        fraction: (index + 0.5) / trials.length,
      });
    outcomes.push(await ask('measure', trial, { ...watchers, onProgress }));
    await show();
  }
}

find('tr', 'headings').append(...HEADINGS.map((heading) => create('th', { scope: 'col' }, heading)));
asJson.onchange = show;
find('button', 'measure').onclick = () => perform('Measuring', measureAll);
find('button', 'copy').onclick = async () => {
  find('span', 'copied').textContent = await copyFrom(text);
};
find('p', 'adapter').textContent = adapterLine(await found);
