import { GROUND, type Groups, NOISE } from '../coloring.ts';
import { create, find, showPairs } from '../dom.ts';
import { counted, spellCount, spellTime } from '../words.ts';
import type { Cloud, Outcome } from '../worker/handlers.ts';

export function showCounts({ count }: Cloud, groups?: Groups): void {
  const aside = (group: number, noun: string): string =>
    groups?.sizeOf(group) ? `, ${spellCount(groups.sizeOf(group))} ${noun}` : '';
  find('h2', 'headline').textContent = groups
    ? counted(groups.bySize.length, 'cluster')
    : 'Not clustered yet';
  find('p', 'counts').textContent = counted(count, 'point') + aside(GROUND, 'ground') + aside(NOISE, 'noise');
}

export function showRun(cloud: Cloud, outcome?: Outcome, method?: string): void {
  const { timings = {}, warnings = [], backend, reason = '' } = outcome ?? {};
  find('p', 'backend').textContent = outcome
    ? `${method} took ${spellTime(timings.total)} on the ${backend}`
    : '';
  find('p', 'reason').textContent = reason;
  find('ul', 'warnings').replaceChildren(
    ...[...cloud.warnings, ...warnings].map((warning) => create('li', {}, warning)),
  );
  showPairs(
    find('dl', 'timings'),
    Object.entries(timings).map(([stage, time]) => [stage, spellTime(time)]),
  );
  for (const id of ['timings-section', 'export']) find('section', id).hidden = !outcome;
}
