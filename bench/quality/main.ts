// Scores every method on labelled sets, and writes the tables and the picture of docs/choosing.md.

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { ENTRANTS, UNLIMITED } from './entrants.ts';
import { gallery } from './gallery.ts';
import { measure, type Results } from './measure.ts';
import { loadSets } from './sets.ts';
import { tables } from './tables.ts';

const PAGE = new URL('../../docs/choosing.md', import.meta.url);
const PICTURE = new URL('../../docs/gallery.png', import.meta.url);
const SECTION = /(?<=<!-- quality -->\n)[\s\S]*?(?=<!-- end -->)/;

const { values, positionals: named } = parseArgs({
  allowPositionals: true,
  options: { limit: { type: 'string', default: '2' }, sets: { type: 'string' }, record: { type: 'string' } },
});
const limit = Number(values.limit);
if (!(limit > 0)) throw new Error(`--limit takes seconds, not ${values.limit}.`);
const unknown = named.find((name) => !ENTRANTS.some((entrant) => entrant.name === name));
if (unknown) throw new Error(`${unknown} is not one of ${ENTRANTS.map(({ name }) => name).join(', ')}.`);
const sets = (await loadSets()).filter(({ name }) => new RegExp(values.sets ?? '').test(name));
if (sets.length === 0) throw new Error(`--sets ${values.sets} matches no set.`);

function readRecord(path?: string): Results {
  if (!path || !existsSync(path)) return {};
  const record = JSON.parse(readFileSync(path, 'utf8'));
  if (record.sets === values.sets) return record.results;
  throw new Error(`${path} was made with other --sets.`);
}

const results = readRecord(values.record);
for (const entrant of ENTRANTS) {
  const { name, modes } = entrant;
  if (named.length > 0 ? !named.includes(name) : name in results) continue;
  const allowed = UNLIMITED.includes(name) ? Infinity : limit;
  const earlier = allowed < Infinity && results[name]?.limit < limit ? results[name] : undefined;
  results[name] = { limit };
  for (const mode of modes) {
    const outcomes = await measure(entrant, mode, sets, allowed, earlier?.[mode]);
    results[name][mode] = outcomes;
    const seconds = Object.values(outcomes).reduce((total, outcome) => total + outcome.seconds, 0);
    const problems = new Set(Object.values(outcomes).flatMap(({ problem }) => problem ?? []));
    console.error([`${name}, ${mode}: ${seconds.toFixed(1)} s`, ...problems].join('\n  '));
  }
  if (values.record) writeFileSync(values.record, JSON.stringify({ sets: values.sets, results }));
}

const text = tables(results, sets);
console.log(text);
if (values.sets === undefined && ENTRANTS.every(({ name }) => name in results)) {
  writeFileSync(PAGE, readFileSync(PAGE, 'utf8').replace(SECTION, text));
  writeFileSync(PICTURE, await gallery());
}
